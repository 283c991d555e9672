// The playground in Chromium, opened from its folder as an offline reader would.

import assert from "node:assert/strict";
import * as path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { deflateRawSync } from "node:zlib";

import { chromium } from "playwright-core";

export const { PLAYGROUND, CHROMIUM, RESULTS } = process.env;
export const ADDRESS = pathToFileURL(PLAYGROUND).href;

const browser = await chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu"] });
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
      path: path.join(RESULTS, `playground-${name.replace(/\W+/g, "-")}.png`),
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
    page.setDefaultTimeout(60_000);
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
