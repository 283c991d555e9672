// Tests that share one VS Code, which is slow to start. None may need what another has done.

import * as fs from "node:fs";
import * as path from "node:path";
import { after, test } from "node:test";

import { Instance } from "./instance.mjs";

/** The first line of `greeting.hulk`, when it is being served. */
export const HINTED = "twice(count: Number): Number";

export class Suite {
  #vscode;
  #earlierLogs = "";

  /** `start` starts a new instance, and `reset` prepares it for each test. */
  constructor({ start = (vscode) => vscode.start(), reset } = {}) {
    this.start = start;
    this.reset = reset;
    after(() => this.#discard());
  }

  check(name, body) {
    test(name, () => this.#run(name, body));
  }

  /** What the extension has logged in every instance so far. */
  log() {
    return this.#earlierLogs + (this.#vscode?.log() ?? "");
  }

  async #run(name, body) {
    try {
      if (!this.#vscode) {
        this.#vscode = new Instance();
        const ui = await this.start(this.#vscode);
        // The workbench is drawn well before the extension has loaded.
        await ui.open("greeting.hulk");
        await ui.sees(ui.code, HINTED);
      }
      await this.reset?.(this.#vscode.workbench, this.#vscode);
      await body(this.#vscode.workbench, this.#vscode);
      await this.#record(name);
    } catch (error) {
      // A failure can leave VS Code in any state, and must not fail the tests after it.
      await this.#record(name).catch(console.error);
      await this.#discard();
      throw error;
    }
  }

  async #record(name) {
    const file = path.join(process.env.RESULTS, name.replace(/\W+/g, "-"));
    await this.#vscode.workbench?.page.screenshot({ path: `${file}.png` });
    fs.writeFileSync(`${file}.log`, this.#vscode.log());
  }

  async #discard() {
    const vscode = this.#vscode;
    this.#earlierLogs = this.log();
    this.#vscode = undefined;
    await vscode?.stop();
  }
}
