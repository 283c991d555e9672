// A VS Code (code-server, shown in Chromium) with a new profile, the packaged extension and a copy
// of some programs. `cargo xtask test-editors` says where the tools are.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { chromium } from "playwright-core";

import { eventually, KEY_BINDINGS, Workbench } from "./workbench.mjs";

const { CHROMIUM, CODE_SERVER, CODE_SERVER_NODE, SURMISE_BINARY, SURMISE_VSIX } = process.env;

export const FIXTURES = path.resolve("../fixtures");

const QUIET_SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.hover.above": false,
  "editor.quickSuggestions": { other: "off" },
  "editor.suggestOnTriggerCharacters": false,
  "extensions.autoCheckUpdates": false,
  "files.autoSave": "off",
  "files.hotExit": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  "workbench.enableExperiments": false,
  "workbench.quickOpen.closeOnFocusLost": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export class Instance {
  root = fs.mkdtempSync(path.join(os.tmpdir(), "vscode-"));
  workspace = path.join(this.root, "programs");
  #copies = 0;

  constructor() {
    fs.cpSync(FIXTURES, this.workspace, { recursive: true });
    this.setWorkspaceSettings({});
  }

  write(file, text, options) {
    const full = path.resolve(this.workspace, file);
    fs.mkdirSync(path.dirname(full), { recursive: true });
    fs.writeFileSync(full, text, options);
    return full;
  }

  /** A fixture, file or folder, under a new name, so that no editor has a history of it. */
  copyOfFixture(file) {
    const name = `${++this.#copies}-${file}`;
    fs.cpSync(path.join(FIXTURES, file), path.join(this.workspace, name), { recursive: true });
    return name;
  }

  copyOfServer(file) {
    return this.write(file, fs.readFileSync(SURMISE_BINARY), { mode: 0o755 });
  }

  setWorkspaceSettings(settings) {
    this.write(".vscode/settings.json", JSON.stringify(settings));
  }

  /** Where the installed extension keeps its server. */
  get bundledServer() {
    const extensions = path.join(this.root, "extensions");
    const folder = fs.readdirSync(extensions).find((name) => name.startsWith("surmise."));
    return path.join(extensions, folder, "server/surmise");
  }

  /** The running servers whose executables belong to this instance. */
  servers() {
    return fs.readdirSync("/proc").flatMap((id) => {
      try {
        const [command, argument] = fs.readFileSync(`/proc/${id}/cmdline`, "utf8").split("\0");
        return command.startsWith(this.root) && argument === "lsp" ? [{ id, command }] : [];
      } catch {
        return [];
      }
    });
  }

  /** Waits until these executables, and no others, are serving. */
  async runs(...commands) {
    const running = () => this.servers().map((it) => it.command);
    await eventually(() => assert.deepEqual(running(), commands));
  }

  log() {
    const logs = path.join(this.root, "user/logs");
    const files = fs.existsSync(logs) ? fs.readdirSync(logs, { recursive: true }) : [];
    return files
      .filter((it) => it.endsWith("Surmise.log"))
      .map((file) => fs.readFileSync(path.join(logs, file), "utf8"))
      .join("");
  }

  async start({ asksForTrust = false, searchPath = [], settings = {}, browser = {} } = {}) {
    this.write("../user/User/settings.json", JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
    this.write("../user/User/keybindings.json", JSON.stringify(KEY_BINDINGS));
    // `VSCODE_CLI` keeps a login shell from replacing `PATH`.
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}", VSCODE_CLI: "1" };
    // Without the developer's own folders, which may hold a `surmise`.
    env.PATH = [...searchPath, "/usr/bin", "/bin"].join(":");
    const common = [CODE_SERVER, "--disable-telemetry", "--disable-update-check"];
    common.push(
      "--user-data-dir",
      `${this.root}/user`,
      "--extensions-dir",
      `${this.root}/extensions`,
    );
    execFileSync(CODE_SERVER_NODE, [...common, "--install-extension", SURMISE_VSIX], { env });

    const serve = ["--bind-addr", "127.0.0.1:0", "--auth", "none", "--disable-proxy"];
    serve.push(...(asksForTrust ? [] : ["--disable-workspace-trust"]));
    const options = { env, cwd: this.workspace, detached: true };
    this.process = spawn(CODE_SERVER_NODE, [...common, ...serve], options);
    let output = "";
    this.process.stdout.on("data", (data) => (output += data));
    this.process.stderr.on("data", (data) => (output += data));
    const address = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(output)[0]);

    this.browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu"] });
    const page = await this.browser.newPage({ viewport: { width: 1280, height: 720 }, ...browser });
    this.workbench = new Workbench(page, this.workspace);
    await page.goto(`${address}/?${new URLSearchParams({ folder: this.workspace })}`);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return this.workbench;
  }

  async stop() {
    await this.browser?.close();
    if (this.process?.exitCode === null) {
      process.kill(-this.process.pid, "SIGKILL");
      await once(this.process, "exit");
    }
  }
}
