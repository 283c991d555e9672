// Settings, and which executable runs. The workspace starts untrusted and tries to choose one.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { after, before, describe, test } from "node:test";

import { Instance } from "./support/instance.mjs";
import { eventually } from "./support/workbench.mjs";

describe("settings", () => {
  const vscode = new Instance();
  const check = (name, body) => test(name, vscode.recording(body));
  const runs = (...commands) =>
    eventually(() =>
      assert.deepEqual(
        vscode.servers().map((it) => it.command),
        commands,
      ),
    );
  const copyOfServer = (file) =>
    vscode.write(file, fs.readFileSync(process.env.SURMISE_BINARY), { mode: 0o755 });
  const HINTED = "twice(count: Number): Number";

  const marker = `${vscode.root}/ran`;
  for (const file of ["surmise", "bin/surmise"]) {
    vscode.write(file, `#!/bin/sh\ntouch ${marker}\n`, { mode: 0o755 });
  }
  const own = copyOfServer("own/surmise");
  vscode.setWorkspaceSettings({ "surmise.server.path": own });
  const searchPath = ["", ".", "bin", `${vscode.workspace}/bin`, `${vscode.root}/installed`];
  before(() => vscode.start({ asksForTrust: true, searchPath }));
  after(() => vscode.stop());

  check("runs the bundled server in an untrusted workspace, whatever that asks for", async (ui) => {
    await ui.sees(ui.page.locator(".statusbar"), "Restricted Mode");
    assert.equal(fs.statSync(vscode.bundledServer).mode & 0o100, 0o100);
    await ui.open("greeting.hulk");
    await ui.sees(ui.code, HINTED);
    await runs(vscode.bundledServer);
    assert.ok(!fs.existsSync(marker));
  });

  check("runs the workspace's server once it is trusted", async (ui) => {
    ["surmise", "bin"].forEach((it) => fs.rmSync(`${vscode.workspace}/${it}`, { recursive: true }));
    await ui.command("Workspaces: Manage Workspace Trust");
    await ui.page.getByRole("button", { name: "Trust", exact: true }).click();
    await runs(own);
    await ui.page
      .locator(".monaco-modal-editor-block")
      .getByRole("button", { name: /^Close/ })
      .click();
    await ui.open("greeting.hulk");
    await ui.sees(ui.code, HINTED);
  });

  check("follows a change of settings with no restart", async (ui) => {
    const servers = vscode.servers();
    const set = (more) => vscode.setWorkspaceSettings({ "surmise.server.path": own, ...more });
    set({ "surmise.hints.parameters": false });
    await ui.sees(ui.code, "twice(count): Number");
    set({ "surmise.hulk.inference": "basic" });
    await ui.hasErrors(2);
    set({});
    await ui.hasErrors(1);
    assert.deepEqual(vscode.servers(), servers);
  });

  check("follows surmise.toml", async (ui) => {
    const file = vscode.write("surmise.toml", 'hulk.inference = "basic"\n');
    await ui.hasErrors(2);
    fs.rmSync(file);
    await ui.hasErrors(1);
  });

  check("switches a language off and on", async (ui) => {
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

  check("restarts, and prefers a server on PATH", async (ui) => {
    await runs(vscode.bundledServer);
    const installed = copyOfServer("../installed/surmise");
    await ui.command("Surmise: Restart Server");
    await runs(installed);
    await ui.sees(ui.code, HINTED);
    fs.rmSync(installed);
    assert.doesNotMatch(vscode.log(), /\[(error|warning)\]/);
  });

  check("says what to do about a wrong path", async (ui) => {
    vscode.setWorkspaceSettings({ "surmise.server.path": "/no/such/surmise" });
    await ui.sees(ui.notifications, "Correct the setting, or clear it");
    await runs();
    vscode.setWorkspaceSettings({ "surmise.server.path": "own/surmise" });
    await runs(own);
  });

  check("says what to do about a program that is no server", async (ui) => {
    await ui.command("Notifications: Clear All Notifications");
    const broken = vscode.write("broken", "#!/bin/sh\nexit 1\n", { mode: 0o755 });
    vscode.setWorkspaceSettings({ "surmise.server.path": broken });
    await ui.sees(ui.notifications, "does not run as a Surmise server");
    vscode.setWorkspaceSettings({});
    await runs(vscode.bundledServer);
    await ui.sees(ui.code, HINTED);
  });

  check("mends a bundled server that lost its permissions", async (ui) => {
    const [before] = vscode.servers();
    fs.chmodSync(vscode.bundledServer, 0o644);
    await ui.command("Surmise: Restart Server");
    await eventually(() => assert.notEqual(vscode.servers()[0].id, before.id));
    await ui.sees(ui.code, HINTED);
  });

  check("says what to do about a missing server", async (ui) => {
    fs.rmSync(vscode.bundledServer);
    await ui.command("Surmise: Restart Server");
    await ui.sees(ui.notifications, "put surmise on PATH, or set surmise.server.path");
    await ui.notifications.getByRole("button", { name: "Open Settings" }).first().click();
    await ui.sees(ui.page.locator(".settings-editor"), "the server that comes with the extension");
  });
});
