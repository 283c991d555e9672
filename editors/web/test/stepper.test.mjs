import assert from "node:assert/strict";
import { describe } from "node:test";

import { check } from "./page.mjs";

describe("the stepper", () => {
  const lessons = [
    {
      file: "unification.ml",
      sound: "let lengths",
      steps: 6,
      lit: "length",
      board: "Substitution",
      shows: "'d ← 'f list",
      faulty: "let describe",
      sides: ["9", "n"],
    },
    {
      file: "equations.waxt",
      sound: "(func area",
      steps: 6,
      lit: "width",
      board: "Environment",
      shows: "width : i32",
      faulty: "(func grow",
      sides: ["size", "size"],
    },
    {
      file: "sets.shol",
      sound: ". $name",
      steps: 5,
      lit: "$name[0]",
      board: "Outputs",
      shows: "$name",
      faulty: ". $word",
      sides: ["$word.len", "$word - 1"],
    },
    {
      file: "bounds.hulk",
      sound: "function praise",
      steps: 2,
      lit: "pet.fetch()",
      board: "Type hierarchy",
      shows: "Puppy",
      faulty: "function shout",
      sides: ["!word", "word > 3"],
    },
    {
      file: "promotion.gaz",
      sound: "const mean",
      steps: 6,
      lit: "3 + count * 2",
      board: "Expression",
      shows: "integer → real",
      faulty: "const wrong",
      sides: ["count * 2", "mean > 1"],
    },
  ];
  for (const it of lessons) {
    check(`goes through ${it.file}, and ends a failure on its two sides`, async (ui, page) => {
      await ui.open();
      await ui.choose(it.file);
      await ui.stepThrough(it.sound);
      const first = await page.locator(".stepper").innerHTML();
      await ui.press(...Array(it.steps).fill("ArrowRight"));
      assert.deepEqual(await page.locator(".listing mark").allTextContents(), [it.lit]);
      await ui.sees(`.board[aria-label="${it.board}"]`, it.shows);
      await ui.photograph(it.file);
      await ui.press(...Array(it.steps).fill("ArrowLeft"));
      assert.equal(await page.locator(".stepper").innerHTML(), first);

      await ui.stepThrough(it.faulty);
      await ui.press("End");
      assert.equal(await page.locator(".clash button").count(), 2);
      const sides = [".listing .first-side", ".listing .second-side"];
      assert.deepEqual(
        await Promise.all(sides.map((side) => page.locator(side).textContent())),
        it.sides,
      );
      await ui.photograph(`${it.file}-failure`);
    });
  }

  check("takes a comment for the definition that follows it", async (ui, page) => {
    await ui.openShared("ocaml", "let a = 1 (* of a *)\n(* of b *)\nlet b = 2");
    await page.focus(".cm-content");
    await ui.press("Control+Home", "ArrowDown");
    await ui.sees(".listing", "let b");
    await ui.press("ArrowUp", "End");
    await ui.sees(".listing", "let a");
  });

  check(
    "fits a phone, in the dark",
    async (ui, page) => {
      await ui.open();
      for (const it of lessons) {
        await ui.choose(it.file);
        await page.getByRole("button", { name: "Last step" }).tap();
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360), it.file);
        await ui.photograph(`${it.file}-phone`);
      }
      const top = async () => (await page.locator("#editor").boundingBox()).y;
      await page.evaluate(() => window.scrollTo(0, 0));
      const before = await top();
      await ui.write("const x = 1;");
      assert.equal(await top(), before);
      const heights = await page
        .locator("header button:visible, #steps button:visible")
        .evaluateAll((all) => all.map((it) => it.getBoundingClientRect().height));
      assert.ok(Math.min(...heights) >= 44, String(heights));
      const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(paper, "rgb(22, 24, 29)");
    },
    { viewport: { width: 360, height: 700 }, hasTouch: true, colorScheme: "dark" },
  );
});
