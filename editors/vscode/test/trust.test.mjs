// A workspace that starts untrusted, and tries to choose the server's executable.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe } from "node:test";

import { HINTED, Suite } from "./support/suite.mjs";

describe("trust", () => {
  const suite = new Suite({
    start(vscode) {
      for (const file of ["surmise", "bin/surmise"]) {
        vscode.write(file, `#!/bin/sh\ntouch ${vscode.root}/ran\n`, { mode: 0o755 });
      }
      vscode.setWorkspaceSettings({ "surmise.server.path": vscode.copyOfServer("own/surmise") });
      const searchPath = ["", ".", "bin", `${vscode.workspace}/bin`];
      return vscode.start({ asksForTrust: true, searchPath });
    },
  });

  suite.check("runs the bundled server in an untrusted workspace", async (ui, vscode) => {
    await ui.sees(ui.page.locator(".statusbar"), "Restricted Mode");
    assert.equal(fs.statSync(vscode.bundledServer).mode & 0o100, 0o100);
    await vscode.runs(vscode.bundledServer);
    assert.ok(!fs.existsSync(`${vscode.root}/ran`));
  });

  suite.check("runs the workspace's server once it is trusted", async (ui, vscode) => {
    await ui.command("Workspaces: Manage Workspace Trust");
    await ui.page.getByRole("button", { name: "Trust", exact: true }).click();
    await vscode.runs(`${vscode.workspace}/own/surmise`);
    await ui.page
      .locator(".monaco-modal-editor-block")
      .getByRole("button", { name: /^Close/ })
      .click();
    await ui.open("greeting.hulk");
    await ui.sees(ui.code, HINTED);
    await ui.open("scale.waxt");
    await ui.sees(ui.code, "[total : f64]");
  });
});
