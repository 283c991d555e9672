import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe, test } from "node:test";
import { gzipSync } from "node:zlib";

import { check, PLAYGROUND } from "./page.mjs";

/** Lets a test reach the page's workers, and make the next question stall or trap. */
function watchWorkers() {
  window.workers = [];
  window.Worker = class extends Worker {
    constructor(...parts) {
      super(...parts);
      window.workers.push(this);
    }

    postMessage(message) {
      const { fault } = window;
      if (!fault || message.kind !== "overview") {
        return super.postMessage(message);
      }
      window.fault = undefined;
      if (fault === "trap") {
        super.postMessage({ kind: "nonsense" });
      }
    }
  };
}

describe("the engine", () => {
  test("is under 2 MB to download, with the page", () => {
    const size = gzipSync(fs.readFileSync(PLAYGROUND)).length;
    assert.ok(size < 2_000_000, `${size} bytes`);
  });

  check("gives the native diagnostics on every test program", async (ui, page) => {
    const cases = JSON.parse(fs.readFileSync(process.env.NATIVE_ANSWERS, "utf8"));
    assert.ok(cases.filter((it) => it.problems.length > 0).length > 100);
    await page.addInitScript(watchWorkers);
    await ui.open();
    const replies = await page.evaluate(
      async (programs) => {
        const [worker] = window.workers;
        const replies = [];
        for (const program of programs) {
          worker.postMessage({ kind: "overview", program });
          const { data } = await new Promise((resolve) => (worker.onmessage = resolve));
          replies.push(data.answer?.problems ?? data);
        }
        return JSON.stringify(replies);
      },
      cases.map((it) => it.program),
    );
    for (const [index, problems] of JSON.parse(replies).entries()) {
      const { origin } = cases[index];
      assert.deepEqual({ origin, problems }, { origin, problems: cases[index].problems });
    }
    console.log(`# ${cases.length} programs`);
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
