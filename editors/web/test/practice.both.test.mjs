// An exercise in each language, worked through as a student would.

import assert from "node:assert/strict";
import { describe } from "node:test";

import { ADDRESS, check } from "./page.mjs";

/** For the first exercise: a wrong first answer with its reason, and then every right one. */
const EXERCISES = {
  "exercises.ml": {
    wrong: ["'a = int -> 'y", "too specific: nothing here needs int"],
    right: ["'a = 'x -> 'y", "int = 'b", "'c = int", "int -> int"],
  },
  "exercises.waxt": {
    wrong: ["'t1 = i32", "another type goes where you have i32"],
    right: ["f64 = 't1", "'t0 = f64", "[f64/'t1]", "'t0 <- f64", "(f64) => f64"],
  },
  "exercises.hulk": {
    wrong: ["Object", "too general"],
    right: ["Number", "Number", "Number"],
  },
  "exercises.gaz": {
    wrong: ["real", "another type"],
    right: ["integer", "integer", "integer"],
  },
  "exercises.shol": {
    wrong: ["str, int", "int is ruled out"],
    right: ["{str}"],
  },
};

/** Steps on until the page asks something, or the definition is done. */
async function advance(ui) {
  while ((await ui.page.locator(".question, .score").count()) === 0) {
    await ui.click("Next step");
  }
}

async function answer(ui, given) {
  await advance(ui);
  await ui.page.getByLabel("Your answer").fill(given);
  await ui.press("Enter");
}

describe("practice", () => {
  for (const [file, { wrong, right }] of Object.entries(EXERCISES)) {
    check(`works through ${file}`, async (ui, page) => {
      await ui.open();
      await ui.choose(file);
      assert.equal(await page.locator(".hint:visible, #problems:visible").count(), 0);
      await ui.click("Last step");
      await answer(ui, wrong[0]);
      await ui.sees(".ruling.wrong", wrong[1]);
      await ui.photograph(`practice-${file}`);
      for (const given of right) {
        await answer(ui, given);
        await ui.sees(".ruling.right", "Right");
      }
      await advance(ui);
      await ui.sees(".score", `${right.length - 1} of ${right.length}`);

      await ui.click("Next definition");
      await page.locator(".score").waitFor({ state: "detached" });
      await advance(ui);
      await ui.click("Hint");
      await ui.sees(".ruling", "Hint:");
      await ui.click("Show answer");
      assert.equal(await page.locator(".question").count(), 0);
    });
  }

  check("a teacher's link opens in practice, on its definition", async (ui, page) => {
    await ui.openShared("ocaml", "let a = 1\nlet swap (x, y) = (y, x)");
    await ui.stepThrough("let swap");
    await ui.click("Share");
    await ui.sees("#link-status", "only the end of a link");
    const plain = await page.inputValue("#link");
    await page.check("#share-practice");
    await page.waitForFunction((old) => document.querySelector("#link").value !== old, plain);
    await ui.open(ADDRESS + (await page.inputValue("#link")));
    await ui.click("Last step");
    await ui.sees(".question", "swap is defined as a function");
    assert.equal(await page.locator(".hint:visible").count(), 0);
    assert.doesNotMatch(await page.locator("#steps").innerText(), /Substitute/);
  });
});
