import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";

import { check, PLAYGROUND, watchWorkers } from "./page.mjs";

describe("the engine", () => {
  test("is under 2.5 MB to download, with the page", { skip: "IS_QUICK" in process.env }, () => {
    const size = gzipSync(fs.readFileSync(PLAYGROUND)).length;
    assert.ok(size < 2_500_000, `${size} bytes`);
  });

  check("answers limit-exceeded past the browser's limits, and goes on", async (ui) => {
    await ui.openShared("hulk", `${"1;".repeat(100_000)} `);
    await ui.sees("#problems", /200,000 characters.*limit-exceeded/);
    // The installed server takes this. How much a browser's stack takes varies.
    await ui.openShared(
      "hulk",
      `${"1 + (".repeat(990)}1${" + 1".repeat(9_000)}${")".repeat(990)};`,
    );
    await ui.sees("#problems", /limit-exceeded|No problems/);
    await ui.write(`${"(".repeat(5_000)}1${")".repeat(5_000)};`);
    await ui.sees("#problems", "limit-exceeded");
    await ui.write("totl;");
    await ui.sees("#problems", "unknown-name");
  });

  check("does not make one file wait for another, or show its errors", async (ui, page) => {
    await page.addInitScript(watchWorkers);
    await ui.open();
    await ui.sees("#problems", "type-mismatch");
    await page.evaluate(() => (window.fault = "stall"));
    await page.selectOption("#file", "words.ml");
    assert.equal(await ui.problems.innerText(), "Checking…");
    await ui.choose("mine.hulk");
    await ui.sees("#problems", "No problems");
  });

  check("lists the problems of a long program first, and then their fixes", async (ui, page) => {
    await ui.openShared("hulk", `let total = 1 in totl;${"\n".repeat(3_000)}`);
    await page.focus(".cm-content");
    await ui.press("Control+.");
    await ui.sees("#problems", "No problems");
  });

  for (const [fault, code] of [
    ["stall", "limit-exceeded"],
    ["trap", "internal-error"],
  ]) {
    check(`is replaced after a ${fault}, with nothing lost`, async (ui, page) => {
      await page.addInitScript(watchWorkers);
      await page.clock.install();
      await ui.open();
      await ui.choose("mine.hulk");
      await page.evaluate((it) => (window.fault = it), fault);
      await page.focus(".cm-content");
      await page.keyboard.insertText("let n = 1 in n");
      if (fault === "stall") {
        await page.clock.fastForward(21_000);
      }
      await ui.sees("#problems", code);
      await page.keyboard.insertText(";");
      await ui.sees(".hint", "Number");
      assert.equal(await ui.text(), "let n = 1 in n;");
      assert.ok(await page.evaluate(() => window.workers.length > 1));
    });
  }
});
