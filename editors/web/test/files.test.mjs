import assert from "node:assert/strict";
import { describe } from "node:test";

import { check } from "./page.mjs";

async function create(ui, name) {
  await ui.page.getByLabel("Name of a new file").fill(name);
  await ui.press("Enter");
}

describe("files", () => {
  check("are made, renamed, downloaded, deleted and brought back", async (ui, page) => {
    await ui.open();
    await ui.click("Files");
    for (const [name, words] of [
      [" ", "Type a name"],
      ["notes.txt", "must end in"],
      ["words.ml", "already a file"],
      ["../a.ml", "cannot start with a dot"],
      [`${"a".repeat(80)}.ml`, "at most 60"],
    ]) {
      await create(ui, name);
      await ui.sees("#file-status", words);
    }
    await create(ui, "tarea");
    await ui.write('let año = "値"');
    await ui.click("Files");
    await ui.click("Rename tarea.ml");
    await page.getByLabel("New name").fill("week 1");
    await ui.press("Enter");
    assert.deepEqual(await ui.download("Download week 1.ml"), {
      name: "week 1.ml",
      text: 'let año = "値"',
    });
    await ui.photograph("files");

    await ui.open();
    assert.equal(await page.inputValue("#file"), "week 1.ml");
    const other = await ui.anotherTab();
    await page.bringToFront();
    await ui.click("Files");
    await ui.click("Delete week 1.ml");
    await other.sees("#notice", "Another tab renamed or deleted week 1.ml");
    await ui.open();
    await ui.click("Files");
    await ui.click("Bring back week 1.ml");
    await ui.holds('let año = "値"');
  });

  check("are uploaded beside their namesakes, or refused with the cause", async (ui, page) => {
    await ui.open();
    await ui.click("Files");
    const file = (name, buffer) => ({ name, mimeType: "text/plain", buffer });
    await page.setInputFiles("#upload", [
      file("words.ml", Buffer.from("\ufefflet a = 1\r\nlet ñ = 2", "utf16le")),
      file("empty.waxt", Buffer.alloc(0)),
      file("latin.ml", Buffer.from("let é = 1", "latin1")),
      file("zeros.ml", Buffer.alloc(9)),
      file("long.ml", Buffer.alloc(200_001, " ")),
      file("huge.ml", Buffer.alloc(5_000_000, " ")),
      file("essay.pdf", Buffer.from("%PDF")),
    ]);
    await ui.sees(
      "#file-status",
      /latin.ml is not text.*zeros.ml is not text.*long.ml is longer.*huge.ml is longer.*essay.pdf is in no/,
    );
    await ui.holds("let a = 1\nlet ñ = 2");
    assert.deepEqual(await page.locator("#file-lists .name").allTextContents(), [
      "empty.waxt",
      "words-2.ml",
    ]);
  });

  check("a restored sample gives the reader's text back", async (ui) => {
    await ui.open();
    const sample = await ui.text();
    await ui.write("let x = 1");
    await ui.click("Restore sample");
    await ui.choose("mine.ml");
    await ui.choose("unification.ml");
    assert.equal(await ui.text(), sample);
    await ui.click("Undo");
    await ui.holds("let x = 1");

    await ui.click("Restore sample");
    await ui.open();
    assert.equal(await ui.text(), sample);
    await ui.click("Files");
    await ui.click("Bring back unification.ml");
    await ui.holds("let x = 1");
  });

  check("the warning that work is unsaved lasts only while it is true", async (ui, page) => {
    await ui.open();
    await page.evaluate(() => {
      for (let size = 2 ** 22, key = 0; size >= 512; size /= 2) {
        try {
          for (;;) localStorage.setItem(`filler ${key++}`, "x".repeat(size));
        } catch {
          // A smaller piece may still fit.
        }
      }
      localStorage.removeItem("surmise.v1.open");
    });
    await ui.write(`let a = 1${" ".repeat(5_000)}`);
    await page.locator("#unsaved").waitFor();
    await ui.click("Restore sample");
    await page.evaluate(() => localStorage.clear());
    await ui.write("1");
    await page.locator("#unsaved").waitFor({ state: "hidden" });
  });
});
