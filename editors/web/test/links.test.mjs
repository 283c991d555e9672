import assert from "node:assert/strict";
import { describe } from "node:test";

import { ADDRESS, check, fragmentOf } from "./page.mjs";

describe("links and saved work", () => {
  check("a link carries a program, and leaves the reader's work alone", async (ui, page) => {
    await ui.open();
    await ui.write('let theirs = "値"');
    await page.getByRole("button", { name: "Share" }).click();
    await ui.sees("#link-status", "in a folder on your computer");
    const link = ADDRESS + (await page.inputValue("#link"));
    await ui.press("Escape");
    await ui.write("let mine = 1");

    await ui.open(link);
    assert.equal(await ui.text(), 'let theirs = "値"');
    await ui.write("let changed = 2");
    await page.waitForFunction((old) => location.href !== old, link);
    await ui.open(page.url());
    assert.equal(await ui.text(), "let changed = 2");
    await ui.choose("unification.ml");
    assert.equal(await ui.text(), "let mine = 1");
    await page.goBack();
    await ui.sees(".cm-content", "changed");
  });

  // Every later release must pass this with the link and the keys as they are.
  check("version 1 opens", async (ui, page) => {
    await ui.open(
      `${ADDRESS}#v1:HcxRCoAgEAXAqyzvq0iCfo26i8lqkmyQKwTS3aMOMNOQncTqIsNir_mAgfKtsAhVvKZTKHTS07KS0EDTDIPCqkligW2_GZMEvlj8l2yuJI_neQE`,
    );
    assert.equal(await ui.text(), "function f(n) => n + 1;");
    await ui.sees("#problems", "cannot-infer");
    await page.evaluate(() => {
      localStorage.setItem("surmise.v1.open", "mine.waxt");
      localStorage.setItem("surmise.v1.text.mine.waxt", "(func f (x) (i64.eqz x))");
      localStorage.setItem("surmise.v1.settings", '{"hints.results":"false"}');
    });
    await ui.open();
    assert.equal(await ui.text(), "(func f (x) (i64.eqz x))");
    assert.equal((await page.locator(".hint").allTextContents()).join(""), "[ : i64]");
  });

  check("a link that cannot be read says so", async (ui) => {
    for (const [fragment, words] of [
      [fragmentOf("hulk", "1;").slice(0, -9), "damaged"],
      [fragmentOf("cobol", "1;"), "damaged"],
      [fragmentOf("hulk", " ".repeat(5_000_000)), "too large"],
      ["#v3:abc", "newer"],
      ["#v1", "damaged"],
      ["#v", "damaged"],
    ]) {
      await ui.open(ADDRESS + fragment);
      await ui.sees("#notice", words);
      await ui.sees(".cm-content", "twice");
    }
  });

  check("a link survives a mail program, and no damage makes it another", async (ui, page) => {
    const text = "let one = 1";
    await ui.openShared("ocaml", text);
    await ui.click("Share");
    await ui.sees("#link-status", "only the end of a link");
    const fragment = await page.inputValue("#link");
    await ui.open(`${ADDRESS}${fragment.replace(":", "%3A")}).`);
    assert.equal(await ui.text(), text);
    for (let at = 1; at < fragment.length; at += 3) {
      const damaged =
        fragment.slice(0, at) + (fragment[at] === "A" ? "B" : "A") + fragment.slice(at + 1);
      await page.evaluate((it) => {
        document.querySelector("#notice").textContent = "";
        location.hash = it;
      }, damaged);
      await ui.sees("#notice", /came from a link|damaged/);
      if ((await page.inputValue("#file")) === "shared") {
        assert.equal(await ui.text(), text);
      }
    }
  });

  check("a link can be pasted, and its program kept as a file", async (ui, page) => {
    await ui.open();
    await ui.click("Files");
    await page.getByLabel("A link to open").fill(`https://example.org/${fragmentOf("hulk", "1;")}`);
    await ui.press("Enter");
    await ui.holds("1;");
    await ui.write("2;");
    await ui.choose("mine.ml");
    await ui.click("Bring it back");
    await ui.holds("2;");
    assert.equal(await page.inputValue("#file"), "shared.hulk");

    await ui.openShared("hulk", "3;");
    await ui.click("Keep as a file");
    await ui.open(page.url());
    assert.equal(await page.inputValue("#file"), "shared-2.hulk");
    assert.equal(await ui.text(), "3;");
  });

  check("there is no link to a program that is too long to open", async (ui, page) => {
    await ui.openShared("hulk", " \n".repeat(100_001));
    await ui.click("Share");
    await ui.sees("#link-status", "There is no link");
    assert.equal(await page.inputValue("#link"), "");
  });

  check("shared text is only text", async (ui, page) => {
    const markup = "<img src=x onerror=alert(1)>";
    await ui.openShared("ocaml", `(** ${markup} *)\nlet a = "${markup}" + 1`, {
      [markup]: 1,
      "hints.maxLength": markup,
    });
    await ui.sees("#problems", markup);
    await page.locator(".cm-content").press("Control+Home");
    await ui.press("ArrowDown", ...Array(4).fill("ArrowRight"), "Control+i");
    await ui.sees(".hover", markup);
    await page.getByRole("button", { name: "Last step" }).click();
    await ui.sees(".clash", markup);
    assert.equal(await page.locator('img[src="x"]').count(), 0);
  });
});
