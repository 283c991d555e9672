import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { describe } from "node:test";

import { check, PLAYGROUND } from "./page.mjs";

describe("the editor", () => {
  check("colours and hints every sample", async (ui, page) => {
    await ui.open();
    const names = await page
      .locator("#file optgroup option")
      .evaluateAll((all) => all.map((it) => it.value));
    for (const name of names.filter((it) => !/^(mine|exercises)\./.test(it))) {
      await ui.choose(name);
      await page.locator(".hint").first().waitFor();
      await page.locator(".colour-comment").first().waitFor();
      await page.locator("#definition option").first().waitFor({ state: "attached" });
    }
  });

  check("hovers, completes, repairs and writes types in, by keyboard", async (ui, page) => {
    await ui.open();
    await ui.choose("mine.hulk");
    await ui.write('function twice(count) => count * 2;\nlet total = twice(1) in "😀" @ totl;');
    await ui.sees("#problems", "you mean total?");
    await ui.press("F8", "Control+.");
    await ui.sees("#problems", "No problems");
    await ui.press("Control+Home", ...Array(16).fill("ArrowRight"), "Control+i");
    await ui.sees(".hover", /count: Number.*is used with/s);
    await ui.press("Control+End", "ArrowLeft");
    await page.keyboard.type(" @ twi");
    await ui.sees(".cm-tooltip-autocomplete", "twice");
    await page.locator(".cm-tooltip-autocomplete li", { hasText: "twice" }).click();
    await page.keyboard.type("(");
    await ui.sees(".signature b", "count: Number");
    await page.keyboard.type("2)");
    await ui.settles();
    await page.getByRole("button", { name: "Write types in" }).press("Enter");
    assert.equal(
      await ui.text(),
      'function twice(count: Number): Number => count * 2;\nlet total: Number = twice(1) in "😀" @ total @ twice(2);',
    );
    await ui.press("Escape", "Tab");
    assert.equal(await page.locator(".cm-content:focus").count(), 0);
  });

  check("hovers, repairs and writes a type in, by mouse", async (ui, page) => {
    await ui.openShared("ocaml", "let half x = x / 2\nlet one = hlaf 2\n");
    await page.locator(".colour-function", { hasText: "half" }).first().hover();
    await ui.sees(".hover", "half : int -> int");
    await page.locator("#problems .fix").first().click();
    await ui.sees("#problems", "No problems");
    await page.locator(".hint").last().dblclick();
    assert.equal(await ui.text(), "let half x = x / 2\nlet one : int = half 2\n");
  });

  check("keeps the text and the settings over a reload", async (ui, page) => {
    await ui.open();
    await ui.choose("mine.hulk");
    await ui.write("function twice(n) => n * 2;");
    await page.getByRole("button", { name: "Settings" }).click();
    await page.selectOption('[name="hulk.inference"]', "basic");
    await ui.sees("#problems", "cannot-infer");
    await ui.open();
    assert.equal(await ui.text(), "function twice(n) => n * 2;");
    await ui.sees("#problems", "cannot-infer");
  });

  check("refuses a setting that is no whole number", async (ui, page) => {
    await ui.open();
    await ui.click("Settings");
    await page.fill('[name="hints.maxLength"]', "-1");
    await ui.press("Tab");
    await ui.sees(".complaint", "whole number");
    assert.equal(await page.evaluate(() => localStorage.getItem("surmise.v1.settings")), null);
  });

  check("is served", async (ui) => {
    const server = spawn(process.execPath, ["serve.mjs", PLAYGROUND, "0"]);
    try {
      const [said] = await once(server.stdout, "data");
      await ui.open(/http:\S+/.exec(said)[0]);
      await ui.sees(".hint", "int");
    } finally {
      server.kill();
    }
  });
});
