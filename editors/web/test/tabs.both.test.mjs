// No action loses the reader's text.

import assert from "node:assert/strict";
import { describe } from "node:test";

import { check } from "./page.mjs";

describe("two tabs", () => {
  check("follow each other on one file, and in their settings", async (ui, page) => {
    await ui.open();
    await ui.choose("mine.hulk");
    const other = await ui.anotherTab();
    await page.bringToFront();
    await ui.type("function twice(n) => n * 2;");
    await ui.click("Settings");
    await page.selectOption('[name="hulk.inference"]', "basic");
    await ui.press("Escape");

    await other.page.bringToFront();
    await other.holds("function twice(n) => n * 2;");
    await other.sees("#problems", "cannot-infer");
    await other.click("Settings");
    await other.page.selectOption('[name="hints.results"]', "false");
    await other.click("Close");
    await other.page.focus(".cm-content");
    await other.press("Control+End");
    await other.page.keyboard.type(" 1;");

    await page.bringToFront();
    await ui.holds("function twice(n) => n * 2; 1;");
    await ui.open();
    assert.equal(await ui.text(), "function twice(n) => n * 2; 1;");
    const settings = await page.evaluate(() => localStorage.getItem("surmise.v1.settings"));
    assert.deepEqual(JSON.parse(settings), { "hulk.inference": "basic", "hints.results": "false" });
  });

  check("keep both texts when one has not yet heard of the other", async (ui, page) => {
    await ui.open();
    await ui.choose("mine.ml");
    await ui.type("let a = 1");
    // A page hears of no write that it makes itself.
    await page.evaluate(() =>
      localStorage.setItem("surmise.v1.text.mine.ml", "let b = 2\nlet a = 1"),
    );
    await page.keyboard.type("0");
    await ui.holds("let b = 2\nlet a = 10");
  });
});
