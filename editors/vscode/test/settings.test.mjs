// Settings, and which executable runs.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe } from "node:test";

import { HINTED, Suite } from "./support/suite.mjs";
import { eventually } from "./support/workbench.mjs";

describe("settings", () => {
  const suite = new Suite({
    start: (vscode) => vscode.start({ searchPath: [`${vscode.root}/installed`] }),
    async reset(ui, vscode) {
      vscode.setWorkspaceSettings({});
      await ui.open("greeting.hulk");
      await vscode.runs(vscode.bundledServer);
      await ui.sees(ui.code, HINTED);
      await ui.hasErrors(1);
      await ui.command("Notifications: Clear All Notifications");
    },
  });

  suite.check("follows a change of settings with no restart", async (ui, vscode) => {
    const servers = vscode.servers();
    vscode.setWorkspaceSettings({ "surmise.hints.parameters": false });
    await ui.sees(ui.code, "twice(count): Number");
    vscode.setWorkspaceSettings({ "surmise.hulk.inference": "basic" });
    await ui.hasErrors(2);
    vscode.setWorkspaceSettings({});
    await ui.hasErrors(1);
    assert.deepEqual(vscode.servers(), servers);
  });

  suite.check("follows surmise.toml", async (ui, vscode) => {
    const file = vscode.write("surmise.toml", 'hulk.inference = "basic"\n');
    await ui.hasErrors(2);
    fs.rmSync(file);
    await ui.hasErrors(1);
  });

  suite.check("switches a language off and on", async (ui, vscode) => {
    vscode.setWorkspaceSettings({ "surmise.enable.hulk": false });
    await ui.hasErrors(0);
    await ui.sees(ui.code, "twice(count) =>");
    await ui.open("scale.waxt");
    await ui.hasErrors(1);
    await ui.open("greeting.hulk");
    await ui.command("Surmise: Explain Type at Cursor");
    await ui.sees(ui.notifications, "not running for this file");
    vscode.setWorkspaceSettings({});
    await ui.hasErrors(1);
    await ui.sees(ui.code, HINTED);
  });

  suite.check("restarts, and prefers a server on PATH", async (ui, vscode) => {
    const installed = vscode.copyOfServer("../installed/surmise");
    await ui.command("Surmise: Restart Server");
    await vscode.runs(installed);
    await ui.sees(ui.code, HINTED);
    fs.rmSync(installed);
    await ui.command("Surmise: Restart Server");
    await vscode.runs(vscode.bundledServer);
    assert.doesNotMatch(suite.log(), /\[(error|warning)\]/);
  });

  suite.check("says what to do about a wrong path", async (ui, vscode) => {
    vscode.setWorkspaceSettings({ "surmise.server.path": "/no/such/surmise" });
    await ui.sees(ui.notifications, "Correct the setting, or clear it");
    await vscode.runs();
    const own = vscode.copyOfServer("own/surmise");
    vscode.setWorkspaceSettings({ "surmise.server.path": "own/surmise" });
    await vscode.runs(own);
  });

  suite.check("says what to do about a program that is no server", async (ui, vscode) => {
    const broken = vscode.write("broken", "#!/bin/sh\nexit 1\n", { mode: 0o755 });
    vscode.setWorkspaceSettings({ "surmise.server.path": broken });
    await ui.sees(ui.notifications, "does not run as a Surmise server");
    vscode.setWorkspaceSettings({});
    await vscode.runs(vscode.bundledServer);
    await ui.sees(ui.code, HINTED);
  });

  suite.check("mends a bundled server that lost its permissions", async (ui, vscode) => {
    const [before] = vscode.servers();
    fs.chmodSync(vscode.bundledServer, 0o644);
    await ui.command("Surmise: Restart Server");
    await eventually(() => assert.notEqual(vscode.servers()[0].id, before.id));
    await ui.sees(ui.code, HINTED);
  });

  // Last, since it leaves no server.
  suite.check("says what to do about a missing server", async (ui, vscode) => {
    fs.rmSync(vscode.bundledServer);
    await ui.command("Surmise: Restart Server");
    await ui.sees(ui.notifications, "put surmise on PATH, or set surmise.server.path");
    await ui.notifications.getByRole("button", { name: "Open Settings" }).first().click();
    await ui.sees(ui.page.locator(".settings-editor"), "the server that comes with the extension");
  });
});
