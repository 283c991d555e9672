// The everyday features, in each language.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { describe } from "node:test";

import { FIXTURES } from "./support/instance.mjs";
import { Suite } from "./support/suite.mjs";
import { eventually } from "./support/workbench.mjs";

const cases = JSON.parse(fs.readFileSync(`${FIXTURES}/cases.json`, "utf8"));

describe("features", () => {
  const suite = new Suite({ reset: (ui) => ui.closeEverything() });

  for (const it of cases) {
    const check = (name, body) =>
      suite.check(`${it.language} ${name}`, async (ui, vscode) => {
        const file = vscode.copyOfFixture(it.file);
        await ui.open(file);
        await ui.hasErrors(1);
        await body(ui, `${vscode.workspace}/${file}`);
      });

    check("shows a hint", (ui) => ui.sees(ui.code, it.hinted));

    check("shows a hover with a reason", async (ui) => {
      await ui.goTo(it.line, it.column);
      await ui.showHover();
      await ui.sees(ui.hover, it.hover);
      await ui.sees(ui.hover, it.reason);
    });

    check("explains beside the code, and a reason leads to its place", async (ui) => {
      await ui.goTo(it.line, it.column);
      await ui.press("Control+k", "y");
      await ui.sees(ui.panel.locator(".reasons"), it.reason);
      await ui.sees(ui.panel.locator(".counter"), "1 of");
      await ui.panel.getByRole("button", { name: "Next step" }).click();
      await ui.sees(ui.panel.locator(".counter"), "2 of");
      await ui.panel.locator(".reasons .place").first().click();
      await ui.sees(ui.page.locator(".statusbar"), `(${it.cause.length} selected)`);
    });

    check("marks a mistake, and an edit clears it", async (ui) => {
      await ui.press("F8");
      await ui.sees(ui.editor.locator(".marker-widget"), `Did you mean \`${it.correction}\``);
      await ui.press("Escape", ...Array(it.mistake.length).fill("Shift+ArrowRight"));
      await ui.page.keyboard.type(it.correction);
      await ui.hasErrors(0);
    });

    check("applies a quick fix", async (ui, file) => {
      const mended = fs.readFileSync(file, "utf8").replace(it.mistake, () => it.correction);
      await ui.press("F8");
      await ui.sees(ui.editor.locator(".marker-widget"), it.mistake);
      await ui.press("Escape");
      // VS Code closes the list if the diagnostics are renewed while it opens.
      await eventually(async () => {
        await ui.press("Control+.");
        const first = ui.page.locator(".action-widget .monaco-list-row.focused");
        assert.match(await first.innerText({ timeout: 2000 }), /Change /);
      });
      await ui.press("Enter");
      await ui.hasErrors(0);
      await ui.saves(file, mended);
    });

    check("comments a line out", async (ui) => {
      await ui.press("Control+/");
      await ui.sees(ui.code, it.comment);
    });
  }

  suite.check("colours names by their meaning, and the rest by the grammar", async (ui, vscode) => {
    vscode.write("colours.hulk", "function f() => if (true) 1 else 2;\nlet g = f in g;\n");
    await ui.open("colours.hulk");
    await eventually(async () => {
      const [declared, used] = await ui.code.getByText("f", { exact: true }).all();
      assert.equal(await used.getAttribute("class"), await declared.getAttribute("class"));
    });
    await eventually(async () => {
      assert.notEqual(await ui.colourOf("true"), await ui.colourOf("if"));
    });
  });

  suite.check("writes a hint in, renames and completes", async (ui, vscode) => {
    const file = vscode.write("edits.hulk", "function half(n) => n / 2;\n");
    await ui.open("edits.hulk");
    await ui.code.locator("[class*=dyn-rule]", { hasText: "Number" }).first().dblclick();
    await ui.saves(file, "function half(n: Number) => n / 2;\n");

    await ui.goTo(1, 15);
    await ui.press("F2");
    await ui.page.locator(".rename-box input:focus").fill("whole");
    await ui.press("Enter");
    await ui.saves(file, "function half(whole: Number) => whole / 2;\n");

    await ui.press("Control+End", "h", "a", "Control+Space");
    await ui.sees(ui.page.locator(".suggest-widget .focused"), "half");
    await ui.sees(ui.page.locator(".suggest-widget .focused"), "Number");
  });

  suite.check("says when there is nothing to explain", async (ui) => {
    await ui.open("greeting.hulk");
    await ui.hasErrors(1);
    await ui.press("Control+End");
    await ui.command("Surmise: Explain Type at Cursor");
    await ui.sees(ui.notifications, "Put the cursor on a name");
  });

  suite.check("opens a sample in each language from the walkthrough", async (ui) => {
    for (const language of ["HULK", "Gazprea", "OCaml", "Shol", "WAXT"]) {
      await ui.command("Welcome: Open Walkthrough");
      await ui.pick("Surmise", "Get Started with Surmise");
      await ui.page.locator(".getting-started-step").getByText("Open a sample").click();
      await ui.page.locator(".getting-started-step .monaco-button", { hasText: language }).click();
      await ui.sees(ui.page.locator(".statusbar"), language);
      await ui.editor.locator(".squiggly-error").first().waitFor();
      await ui.closeEverything();
    }
  });

  suite.check("inserts a snippet", async (ui, vscode) => {
    vscode.write("empty.gaz", "");
    await ui.open("empty.gaz");
    await ui.command("Snippets: Insert Snippet");
    await ui.pick("main", "Main procedure");
    await ui.sees(ui.code, "procedure main() returns integer { return 0; }");
  });

  suite.check("serves an untitled buffer", async (ui) => {
    await ui.press("Control+Alt+n");
    await ui.editor.locator('.monaco-editor.focused[data-uri^="untitled:"]').waitFor();
    await ui.press("Control+k", "m");
    await ui.pick("WAXT", "WAXT");
    await ui.sees(ui.page.locator(".statusbar"), "WAXT");
    await ui.page.keyboard.insertText("(func f (x) (i64.eqz x) y)");
    await ui.sees(ui.code, "[x : i64]");
    await ui.hasErrors(1);
  });

  suite.check("shows a log with no errors", async (ui, vscode) => {
    await ui.open("greeting.hulk");
    await ui.hasErrors(1);
    await ui.command("Surmise: Show Log");
    await eventually(() => assert.match(vscode.log(), /\[info\] .*is serving/));
    // Only the end of a long log is on the screen.
    const lastLine = vscode.log().trim().split("\n").at(-1);
    await ui.sees(ui.page.locator(".panel .view-lines"), lastLine);
    assert.doesNotMatch(suite.log(), /\[(error|warning)\]/);
  });
});
