// At every step, no box is cut off or crossed, and what the step is about is in view.

import assert from "node:assert/strict";
import { describe } from "node:test";

import { check } from "./page.mjs";

/** The first definition of each is stepped through. */
const PROGRAMS = {
  hulk: `function serve(m) => m.name() @ m.brew();
protocol Named { name(): String; }
protocol Brewer extends Named { brew(): String; }
type Machine { name() => "m"; }
type Kettle inherits Machine { brew() => "tea"; }
type Robot inherits Machine { }
type Barista { name() => "b"; brew() => "coffee"; }
serve(new Kettle());`,
  shol: "*main\n. $a, $b, $c # $a.abs + $b.abs * $c.abs, $c - $a",
  gazprea: "const mix = (1 + 2 * 3.5) / (4 - 1) + [1, 2][1];",
  ocaml: `let rec merge less xs ys =
  let size = List.length xs + 1 in
${"  (* A long way between the two sides. *)\n".repeat(14)}  match xs, ys with
  | x :: rest, y :: _ when less x y -> x :: merge less rest ys
  | _ -> if size then xs else ys`,
  waxt: "(func mean (a b c) (let [s (f64.add a (f64.add b c))] (f64.div s (f64.convert_i32_s c))))",
};

const WINDOWS = [
  { width: 390, height: 844, views: ["editor"] },
  { width: 1024, height: 768, views: ["present"] },
  { width: 1280, height: 800, views: ["editor", "present"] },
  { width: 1920, height: 1080, views: ["present"] },
];

/** Runs in the page. Goes through the steps, and lists what is wrong with each. */
function faultsOfEveryStep(isFitted) {
  const faults = [];
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const rectOf = (it) => it.getBoundingClientRect();
  const holds = (outer, inner) =>
    inner.left >= outer.left - 1 &&
    inner.right <= outer.right + 1 &&
    inner.top >= outer.top - 1 &&
    inner.bottom <= outer.bottom + 1;
  const screen = {
    left: 0,
    top: isFitted ? 0 : -Infinity,
    right: innerWidth,
    bottom: isFitted ? innerHeight : Infinity,
  };
  const slider = document.querySelector(".controls input");
  for (let step = 1; step <= Number(slider.max); step++) {
    slider.value = step;
    slider.dispatchEvent(new Event("input"));
    const complain = (what, it) =>
      faults.push(`step ${step}: ${what}: ${it.textContent.slice(0, 40)}`);
    const mustShow = (box, it) => {
      if (!holds(rectOf(box), rectOf(it)) || !holds(screen, rectOf(it))) {
        complain("cut off", it);
      }
    };
    for (const body of all(".board .body")) {
      all(".node", body).forEach((it) => mustShow(body, it));
      all("li.focus", body)
        .slice(-1)
        .forEach((it) => mustShow(body, it));
    }
    all(".narration > *").forEach((it) => mustShow(it.parentElement, it));
    for (const side of [".first-side", ".second-side"]) {
      all(`.listing ${side}`)
        .slice(0, 1)
        .forEach((it) => mustShow(it.closest(".listing"), it));
    }
    for (const drawing of all(".board svg")) {
      if (drawing.getScreenCTM().a * 14 < 10.9) {
        complain("too small to read", drawing);
      }
      const boxes = all(".node", drawing).map((node) => ({ node, box: node.firstChild.getBBox() }));
      for (const { node } of boxes) {
        all("text", node).forEach(
          (it) => holds(rectOf(node.firstChild), rectOf(it)) || complain("spills", it),
        );
      }
      for (const edge of step === 1 || step === Number(slider.max) ? all(".edge", drawing) : []) {
        for (let along = 0; along < edge.getTotalLength(); along += 3) {
          const { x, y } = edge.getPointAtLength(along);
          const isInside = ({ box }) =>
            x > box.x + 1 &&
            x < box.x + box.width - 1 &&
            y > box.y + 1 &&
            y < box.y + box.height - 1;
          boxes.filter(isInside).forEach(({ node }) => complain("crossed", node));
        }
      }
    }
  }
  return [...new Set(faults)];
}

describe("drawing", () => {
  for (const [language, text] of Object.entries(PROGRAMS)) {
    check(`fits ${language} to every window`, async (ui, page) => {
      await ui.openShared(language, text);
      await ui.click("Keep as a file");
      await ui.settles();
      const faults = [];
      for (const { width, height, views } of WINDOWS) {
        await page.setViewportSize({ width, height });
        for (const view of views) {
          await page.focus("#definition");
          await ui.press(view === "present" ? "p" : "Escape");
          const found = await page.evaluate(faultsOfEveryStep, width > 820);
          faults.push(...found.map((it) => `${width} ${view}, ${it}`));
          await ui.photograph(`${language}-${width}-${view}`);
          await ui.press("Escape");
        }
      }
      assert.deepEqual(faults, []);
    });
  }

  check("steps by key with the focus on a list, and leaves Present", async (ui, page) => {
    await ui.open();
    for (const [list, counter] of [
      ["#file", "3 of"],
      ["#definition", "5 of"],
    ]) {
      const chosen = await page.inputValue(list);
      await page.focus(list);
      await ui.press("ArrowRight", "PageDown");
      await ui.sees(".counter", counter);
      assert.equal(await page.inputValue(list), chosen);
    }
    await ui.press("p");
    await page.locator("#editor").waitFor({ state: "hidden" });
    await page.setViewportSize({ width: 390, height: 700 });
    await ui.click("Present");
    await page.locator("#editor").waitFor();
  });
});
