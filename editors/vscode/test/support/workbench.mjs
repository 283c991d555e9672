// What a person does and sees in VS Code. The selectors are those of the pinned version.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { setTimeout } from "node:timers/promises";

const TIMEOUT_MS = 45_000;

/** Closing an editor can uncover a page that takes the focus late, and so from the command palette. */
const CLOSING_KEY = "F6";

export const KEY_BINDINGS = [
  { key: CLOSING_KEY, command: "workbench.action.revertAndCloseActiveEditor" },
];

/** Repeats `attempt` until it stops throwing. */
export async function eventually(attempt) {
  const deadline = Date.now() + TIMEOUT_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await setTimeout(50);
    }
  }
}

/** VS Code wraps lines, and pads hints with spaces of its own. */
const withoutSpace = (text) => text.replace(/[\s\u200b\u200c]/g, "");

export class Workbench {
  constructor(page, folder) {
    page.setDefaultTimeout(TIMEOUT_MS);
    this.page = page;
    this.folder = folder;
    this.editor = page.locator(".editor-group-container.active .editor-instance");
    this.code = this.editor.locator(".view-lines").first();
    this.beside = page.locator(".editor-group-container").nth(1);
    this.panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
    this.hover = page.locator(".monaco-editor .monaco-hover:visible");
    this.notifications = page.locator(".notifications-toasts");
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  async sees(locator, words) {
    await eventually(async () => {
      const text = (await locator.allInnerTexts()).join("\n");
      assert.ok(withoutSpace(text).includes(withoutSpace(words)), `"${words}" is not in "${text}"`);
    });
  }

  async hasErrors(count) {
    const squiggles = this.editor.locator(".squiggly-error");
    await eventually(async () => assert.equal(await squiggles.count(), count));
  }

  /** By keyboard: a list reuses its rows as it changes, so a click can land on another entry. */
  async pick(typed, label) {
    await this.page.locator(".quick-input-box input:focus").fill(typed);
    await this.sees(this.page.locator(".quick-input-list .monaco-list-row.focused"), label);
    await this.press("Enter");
  }

  async command(title) {
    await this.press("F1");
    await this.pick(`>${title}`, title);
  }

  async open(file) {
    await this.press("Control+p");
    // The list starts with recent files, which may have this name in another folder.
    const { base, dir } = path.parse(file);
    await this.pick(path.resolve(this.folder, file), `${base} ${dir}`);
    await this.isIn(file);
  }

  async isIn(file) {
    await this.editor.locator(`.monaco-editor.focused[data-uri$="/${file}"]`).waitFor();
  }

  /** Closes every editor, and drops its changes. */
  async closeEverything() {
    await this.press("Escape");
    const tabs = this.page.locator(".tabs-container .tab");
    for (let count = await tabs.count(); count > 0; count--) {
      await this.press(CLOSING_KEY);
      await eventually(async () => assert.equal(await tabs.count(), count - 1));
    }
  }

  /** Saves until the file holds `text`, since an edit by the server takes a while to arrive. */
  async saves(file, text) {
    await eventually(async () => {
      await this.press("Control+s");
      assert.equal(fs.readFileSync(file, "utf8"), text);
    });
  }

  async goTo(line, column) {
    await this.press("Control+g");
    await this.pick(`:${line}:${column}`, `line ${line}`);
    await this.sees(this.page.locator(".statusbar"), `Ln ${line}, Col ${column}`);
  }

  async showHover() {
    await this.press("Control+k", "Control+i");
  }

  /** The colour of the first piece of code that is exactly `text`. */
  colourOf(text) {
    const piece = this.code.getByText(text, { exact: true }).first();
    return piece.evaluate((it) => it.ownerDocument.defaultView.getComputedStyle(it).color);
  }
}
