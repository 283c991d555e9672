// Derivation trees, and the unification of two terms.

import assert from "node:assert/strict";
import { describe } from "node:test";

import { check } from "./page.mjs";

describe("the tools", () => {
  check("draw a derivation, and export it", async (ui, page) => {
    await ui.openShared(
      "ocaml",
      'let both = let id x = x in (id 1, id "<b>_%")\nlet bad = 1 + true',
    );
    await ui.click("Tree");
    await ui.sees(".sheet", "Γ₁ ⊢ x : 'a");
    await ui.sees(".sheet", "Γ₂ ⊢ id : int -> int");
    await ui.sees(".sheet", "Γ₂ = Γ₀, id : ∀'a. 'a -> 'a");
    await ui.photograph("tree");
    const picture = await ui.download("Download SVG");
    const judgements = await page.evaluate((text) => {
      const parsed = new DOMParser().parseFromString(text, "image/svg+xml");
      return [...parsed.querySelectorAll("svg .judgement")].map((it) => it.textContent);
    }, picture.text);
    assert.deepEqual(judgements, await page.locator(".judgement").allTextContents());
    const { text } = await ui.download("Download LaTeX");
    assert.ok(
      text.includes(String.raw`\Gamma_{2} \vdash \texttt{"<b>\_\%"} : \texttt{string}`),
      text,
    );
    assert.equal(text.split("\\dfrac").length - 1, judgements.length);

    await page.selectOption("#definition", { index: 1 });
    await ui.sees(".derivation", "has an error");
    await ui.openShared("waxt", "(func f (x) (let [y (i64.eqz x)] (if y 1 (f x))))");
    await ui.click("Tree");
    await ui.sees(".sheet", "Γ₁ ⊢ (i64.eqz x) : i32");
    await ui.sees(".sheet", "Γ₂ = Γ₁, y : i32");
    await ui.photograph("tree-waxt");
  });

  check("unify two terms", async (ui, page) => {
    await ui.open();
    await ui.click("Unify");
    await ui.click("Last step");
    await ui.sees(".message", "[x ← g z, w ← g y]");
    await ui.photograph("unify");
    await page.getByLabel("Second term").fill("f (h x) (");
    await ui.press("Enter");
    await ui.sees("#steps .wrong", "second term cannot be read");
    await page.getByLabel("Second term").fill("f (h x) w");
    await ui.press("Enter");
    await ui.click("Last step");
    await ui.sees(".message", "x occurs in h x");
  });
});
