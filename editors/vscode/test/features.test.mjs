// The everyday features, in each language.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { after, before, describe, test } from "node:test";

import { FIXTURES, Instance } from "./support/instance.mjs";
import { eventually } from "./support/workbench.mjs";

const cases = JSON.parse(fs.readFileSync(`${FIXTURES}/cases.json`, "utf8"));

describe("features", () => {
  const vscode = new Instance();
  const check = (name, body) => test(name, vscode.recording(body));
  before(() => vscode.start());
  after(() => vscode.stop());

  for (const it of cases) {
    check(`${it.language} shows a hint`, async (ui) => {
      await ui.open(it.file);
      await ui.sees(ui.code, it.hinted);
    });

    check(`${it.language} shows a hover with a reason`, async (ui) => {
      await ui.goTo(it.line, it.column);
      await ui.showHover();
      await ui.sees(ui.hover, it.hover);
      await ui.sees(ui.hover, it.reason);
    });

    check(
      `${it.language} explains beside the code, and a reason leads to its place`,
      async (ui) => {
        await ui.command("Surmise: Explain Type at Cursor");
        await ui.sees(ui.beside, it.reason);
        await ui.sees(ui.beside, "Steps");
        await eventually(async () => {
          const link = ui.beside.locator("[class*=detected-link]").first();
          await link.click({ modifiers: ["Control"], timeout: 2000 });
          const status = await ui.page.locator(".statusbar").innerText();
          assert.ok(status.includes(`(${it.cause.length} selected)`), status);
        });
      },
    );

    check(`${it.language} marks a mistake, and an edit clears it`, async (ui) => {
      await ui.command("View: Close Editors in Other Groups");
      await ui.hasErrors(1);
      await ui.press("F8");
      await ui.sees(ui.editor.locator(".marker-widget"), `did you mean \`${it.correction}\``);
      await ui.press("Escape", ...Array(it.mistake.length).fill("Shift+ArrowRight"));
      await ui.page.keyboard.type(it.correction);
      await ui.hasErrors(0);
    });

    check(`${it.language} applies a quick fix`, async (ui) => {
      await ui.command("File: Revert File");
      await ui.hasErrors(1);
      await ui.press("F8", "Escape");
      // VS Code closes the list if the diagnostics are renewed while it opens.
      await eventually(async () => {
        await ui.press("Control+.");
        const first = ui.page.locator(".action-widget .monaco-list-row.focused");
        assert.match(await first.innerText({ timeout: 2000 }), /Change to/);
      });
      await ui.press("Enter");
      await ui.hasErrors(0);
      await ui.press("Control+s");
      const read = (folder) => fs.readFileSync(`${folder}/${it.file}`, "utf8");
      const mended = read(FIXTURES).replace(it.mistake, () => it.correction);
      await eventually(() => assert.equal(read(vscode.workspace), mended));
    });

    check(`${it.language} comments a line out`, async (ui) => {
      await ui.press("Control+Home", "Control+/");
      await ui.sees(ui.code, it.comment);
      await ui.command("File: Revert File");
    });
  }

  check("colours names by their meaning, and the rest by the grammar", async (ui) => {
    vscode.write("colours.hulk", "function f() => if (true) 1 else 2;\nlet g = f in g;\n");
    await ui.open("colours.hulk");
    await eventually(async () => {
      const [declared, used] = await ui.code.getByText("f", { exact: true }).all();
      assert.equal(await used.getAttribute("class"), await declared.getAttribute("class"));
    });
    assert.notEqual(await ui.colourOf("true"), await ui.colourOf("if"));
  });

  check("writes a hint in, renames and completes", async (ui) => {
    const file = vscode.write("edits.hulk", "function half(n) => n / 2;\n");
    const holds = (text) =>
      eventually(async () => {
        await ui.press("Control+s");
        assert.equal(fs.readFileSync(file, "utf8"), text);
      });
    await ui.open("edits.hulk");
    await ui.code.locator("[class*=dyn-rule]", { hasText: "Number" }).first().dblclick();
    await holds("function half(n: Number) => n / 2;\n");

    await ui.goTo(1, 15);
    await ui.press("F2");
    await ui.page.locator(".rename-box input:focus").fill("whole");
    await ui.press("Enter");
    await holds("function half(whole: Number) => whole / 2;\n");

    await ui.press("Control+End", "h", "a", "Control+Space");
    await ui.sees(ui.page.locator(".suggest-widget .focused"), "half");
    await ui.sees(ui.page.locator(".suggest-widget .focused"), "Number");
    await ui.press("Escape", "Backspace", "Backspace");
  });

  check("says when there is nothing to explain", async (ui) => {
    await ui.press("Control+End");
    await ui.command("Surmise: Explain Type at Cursor");
    await ui.sees(ui.notifications, "Put the cursor on a name");
  });

  check("serves an untitled buffer", async (ui) => {
    await ui.command("File: New Untitled Text File");
    await ui.editor.locator('.monaco-editor.focused[data-uri^="untitled:"]').waitFor();
    await ui.press("Control+k", "m");
    await ui.pick("WAXT", "WAXT");
    await ui.sees(ui.page.locator(".statusbar"), "WAXT");
    await ui.page.keyboard.insertText("(func f (x) (i64.eqz x) y)");
    await ui.sees(ui.code, "[x : i64]");
    await ui.hasErrors(1);
  });

  check("shows a log with no errors", async (ui) => {
    await ui.command("Surmise: Show Log");
    await eventually(() => assert.match(vscode.log(), /\[info\] .*is serving/));
    // Only the end of a long log is on the screen.
    const lastLine = vscode.log().trim().split("\n").at(-1);
    await ui.sees(ui.page.locator(".panel .view-lines"), lastLine);
    assert.doesNotMatch(vscode.log(), /\[(error|warning)\]/);
  });
});
