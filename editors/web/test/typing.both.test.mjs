// Typing key by key, and taking fixes.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe } from "node:test";

import { check, watchWorkers } from "./page.mjs";

/** Many of the lines end in the start of a longer name. */
const PROGRAMS = {
  "mine.ml": `type day =
| Sat
| Sun
let add a b
= let total = a + b in
if total > 9 then "in
total" else
"few"`,
  "mine.hulk": `function sign(n) => let m = n in
if (m > 0) 1 else
m
;
print(sign(2));`,
  "mine.gaz": `procedure main() returns
integer {
const i = 1;
return i
;
}`,
  "mine.shol": `*main
1
. $n, $next # $n + $next.abs
%print`,
  "mine.waxt": `(func pick (a also)
(if
a
a also))`,
};

describe("typing", () => {
  for (const [file, program] of Object.entries(PROGRAMS)) {
    check(`gives exactly what is typed, in ${file}`, async (ui) => {
      await ui.open();
      await ui.choose(file);
      await ui.type(program);
      assert.equal(await ui.text(), program);
      await ui.sees("#problems", "No problems");
    });
  }

  check("completes on Tab, and on Enter only after choosing", async (ui) => {
    await ui.openShared("ocaml", "let zebra = 1\nlet a =");
    await ui.page.focus(".cm-content");
    await ui.press("Control+End");
    for (const keys of [["Enter"], ["Tab"], ["ArrowDown", "Enter"]]) {
      await ui.page.keyboard.type(" zeb");
      await ui.sees(".cm-tooltip-autocomplete:not(.cm-tooltip-autocomplete-disabled)", "zebra");
      await ui.settles();
      await ui.press(...keys);
    }
    await ui.holds("let zebra = 1\nlet a = zeb\n zebra zebra");
  });

  check("completes a word that grew while the engine was busy with its start", async (ui, page) => {
    await page.addInitScript(watchWorkers);
    await ui.openShared("ocaml", "let zebra = 1\nlet a =");
    await page.evaluate(() =>
      Object.assign(window, { fault: "stall", faultyKinds: ["completion"] }),
    );
    await page.focus(".cm-content");
    await ui.press("Control+End");
    await page.keyboard.type(" z");
    await page.waitForFunction(() => !window.fault);
    await page.keyboard.type("eb");
    await ui.sees(".cm-tooltip-autocomplete", "zebra");
  });

  check("fixes the selected error, and undoes only that", async (ui, page) => {
    await ui.open();
    await ui.choose("mine.hulk");
    const typed = "let total = 1, count = 2 in print(totl + cont);";
    await ui.type(typed);
    await ui.press("Escape", "Control+Home", "F8", "F8");
    await ui.sees(".cm-tooltip .advice", "cont");
    await ui.press("Escape");
    await page.locator(".cm-tooltip .advice").waitFor({ state: "detached" });
    await ui.press("Control+Home", "F8", "F8", "Control+.");
    await ui.holds(typed.replace("cont", "count"));

    // The fix is asked for at once, before the engine has seen the text.
    await ui.write("let count = 2 in print(1);");
    await ui.press("ArrowLeft", "ArrowLeft");
    await page.keyboard.type(" + coutn");
    await ui.press("Control+.");
    await ui.holds("let count = 2 in print(1 + count);");
    await ui.press("Control+z");
    await ui.holds("let count = 2 in print(1 + coutn);");
  });

  check("says when there is no fix", async (ui, page) => {
    await ui.openShared("ocaml", "let a = 1\nlet b = qqqqqqqq");
    await page.focus(".cm-content");
    await ui.press("Control+.");
    await ui.sees(".cm-tooltip", "no problem on this line");
    await ui.press("Control+End", "Control+.");
    await ui.sees(".cm-tooltip", /no fix/i);
    assert.equal(await ui.text(), "let a = 1\nlet b = qqqqqqqq");
  });

  check("gives the native diagnostics and fixes on the test programs", async (ui, page) => {
    const all = JSON.parse(fs.readFileSync(process.env.NATIVE_ANSWERS, "utf8"));
    // The engine is the same in each browser, so the second takes a sample.
    const stride = "FIREFOX" in process.env || "IS_QUICK" in process.env ? 7 : 1;
    const cases = all.filter((_, at) => at % stride === 0);
    assert.ok(cases.filter((it) => it.problems.some(({ fixes }) => fixes.length > 0)).length > 10);
    await page.addInitScript(watchWorkers);
    await ui.open();
    for (const { origin, program, problems } of cases) {
      const reply = await page.evaluate(async (json) => {
        const worker = window.workers.at(-1);
        worker.postMessage({ kind: "overview", program: JSON.parse(json) });
        const { data } = await new Promise((resolve) => (worker.onmessage = resolve));
        return JSON.stringify(data.answer?.problems ?? data);
      }, JSON.stringify(program));
      assert.deepEqual({ origin, problems: JSON.parse(reply) }, { origin, problems });
    }
    console.log(`# ${cases.length} programs`);
  });
});
