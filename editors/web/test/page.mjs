// The playground in Chromium or Firefox, opened from its folder as an offline reader would.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import * as path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { deflateRawSync } from "node:zlib";

import { chromium, firefox } from "playwright-core";

export const { PLAYGROUND, CHROMIUM, FIREFOX, RESULTS } = process.env;
export const ADDRESS = pathToFileURL(PLAYGROUND).href;

const PATIENCE_MS = 60_000;

// This channel drives an ordinary Firefox, over WebDriver BiDi. From 1.65, Playwright sends a command
// that Debian's Firefox lacks, so `package.json` holds it back.
const browser = await (FIREFOX
  ? firefox.launch({ channel: "moz-firefox", executablePath: FIREFOX })
  : chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu"] }));
after(() => browser.close());

export function fragmentOf(language, text, settings = {}) {
  const json = JSON.stringify({ language, text, settings });
  return `#v1:${deflateRawSync(json).toString("base64url")}`;
}

export class Playground {
  constructor(page) {
    this.page = page;
    this.problems = page.locator("#problems");
    this.counter = page.locator(".counter");
  }

  async open(address = ADDRESS) {
    await this.page.goto("about:blank");
    await this.page.goto(address);
    await this.settles();
  }

  openShared(...program) {
    return this.open(ADDRESS + fragmentOf(...program));
  }

  settles() {
    return this.page.locator("body[aria-busy=false]").waitFor();
  }

  sees(selector, words) {
    return this.page.locator(selector, { hasText: words }).first().waitFor();
  }

  async choose(file) {
    await this.page.selectOption("#file", file);
    await this.settles();
  }

  /** Picks the definition that starts with these words. */
  async stepThrough(words) {
    const labels = await this.page.locator("#definition option").allTextContents();
    await this.page.selectOption("#definition", {
      index: labels.findIndex((it) => it.startsWith(words)),
    });
    await this.sees(".listing", words);
    await this.page.focus(".controls input");
  }

  async write(text) {
    await this.page.focus(".cm-content");
    await this.press("Control+a");
    await this.page.keyboard.insertText(text);
    await this.settles();
  }

  /** Types as a person does, key by key. The editor indents each line itself. */
  async type(text) {
    await this.page.focus(".cm-content");
    for (const [index, line] of text.split("\n").entries()) {
      await this.press(...(index > 0 ? ["Enter"] : []));
      await this.page.keyboard.type(line.trim());
      // A completion list that is about to open must be open before Enter can take from it.
      await this.settles();
    }
  }

  click(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  /** Waits until the editor holds exactly this text. */
  async holds(text) {
    const deadline = Date.now() + PATIENCE_MS;
    while ((await this.text()) !== text && Date.now() < deadline) {
      await this.page.waitForTimeout(50);
    }
    assert.equal(await this.text(), text);
  }

  /** The playground in another tab of the same browser. */
  async anotherTab() {
    const page = await this.page.context().newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    const other = new Playground(page);
    await other.open();
    return other;
  }

  /** The name and the text of the file that a button hands over. */
  async download(name) {
    const [file] = await Promise.all([this.page.waitForEvent("download"), this.click(name)]);
    return { name: file.suggestedFilename(), text: readFileSync(await file.path(), "utf8") };
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  /** The editor's text, without the hints. */
  text() {
    return this.page.locator(".cm-content").evaluate((content) => {
      const copy = content.cloneNode(true);
      copy.querySelectorAll(".hint, .cm-placeholder").forEach((it) => it.remove());
      return [...copy.querySelectorAll(".cm-line")].map((it) => it.textContent).join("\n");
    });
  }

  photograph(name) {
    return this.page.screenshot({
      path: path.join(
        RESULTS,
        `${FIREFOX ? "firefox" : "playground"}-${name.replace(/\W+/g, "-")}.png`,
      ),
      fullPage: true,
      // Hiding the caret leaves an attribute on each input.
      caret: "initial",
    });
  }
}

/** A test in a new profile. It fails if the page throws, or asks for anything but itself. */
export function check(name, body, options = {}) {
  test(name, async (context) => {
    const profile = await browser.newContext({
      viewport: { width: 1280, height: 760 },
      ...options,
    });
    context.after(() => profile.close());
    const page = await profile.newPage();
    page.setDefaultTimeout(PATIENCE_MS);
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error)));
    page.on("console", (it) => it.type() === "error" && faults.push(it.text()));
    page.on("request", (it) => {
      if (!it.isNavigationRequest() && !/^(blob|data):/.test(it.url())) {
        faults.push(`requested ${it.url()}`);
      }
    });
    const playground = new Playground(page);
    try {
      await body(playground, page);
    } catch (error) {
      await playground.photograph(name);
      throw error;
    }
    assert.deepEqual(faults, []);
  });
}

/** Lets a test reach the page's workers, and make the next of the `faultyKinds` stall or trap. */
export function watchWorkers() {
  window.workers = [];
  window.faultyKinds = ["overview", "sketch"];
  window.Worker = class extends Worker {
    constructor(...parts) {
      super(...parts);
      window.workers.push(this);
    }

    postMessage(message) {
      const { fault } = window;
      if (!fault || !window.faultyKinds.includes(message.kind)) {
        return super.postMessage(message);
      }
      window.fault = undefined;
      if (fault === "trap") {
        super.postMessage({ kind: "nonsense" });
      }
    }
  };
}
