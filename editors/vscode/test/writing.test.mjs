// Holes, cases, search, and the type of a selection.

import assert from "node:assert/strict";
import { describe } from "node:test";

import { Suite } from "./support/suite.mjs";
import { eventually } from "./support/workbench.mjs";

describe("writing", () => {
  const suite = new Suite({ reset: (ui) => ui.closeEverything() });

  const check = (name, body) =>
    suite.check(`ocaml ${name}`, async (ui, vscode) => {
      await ui.open(vscode.copyOfFixture("holes.ml"));
      await ui.hasErrors(2);
      await body(ui);
    });

  async function takeAction(ui, title) {
    const focused = ui.page.locator(".action-widget .monaco-list-row.focused");
    // VS Code closes the list if the diagnostics are renewed while it opens.
    await eventually(async () => {
      await ui.press("Control+.");
      for (let row = 0; row < 20; row++) {
        if (title.test(await focused.innerText({ timeout: 2000 }))) {
          return;
        }
        await ui.press("ArrowDown");
      }
      assert.fail(`no action matches ${title}`);
    });
    await ui.press("Enter");
  }

  check("splits a hole into cases, and fills one of those", async (ui) => {
    await ui.goTo(2, 33);
    await takeAction(ui, /Split/);
    await ui.sees(ui.code, "match e with");
    await ui.hasErrors(3);
    await ui.goTo(4, 14);
    await takeAction(ui, /Fill the hole with `?n`?$/m);
    await ui.sees(ui.code, "-> n | Neg");
    await ui.hasErrors(2);
  });

  check("fills a hole with what a search finds", async (ui) => {
    await ui.goTo(3, 43);
    await ui.command("Surmise: Search by Type");
    await ui.sees(ui.page.locator(".quick-input-widget"), "The type to search for");
    await ui.page.locator(".quick-input-box input:focus").fill("string list -> string -> string");
    await ui.press("Enter");
    await ui.sees(ui.page.locator(".quick-input-list"), "String.concat");
    await ui.press("Enter");
    await ui.sees(ui.code, 'String.concat ", " parts');
    await ui.hasErrors(1);
  });

  check("widens a selection step by step", async (ui) => {
    await ui.goTo(4, 32);
    for (const length of [5, 19, 23]) {
      await ui.press("Control+k", "i");
      await ui.sees(ui.page.locator(".statusbar"), `(${length} selected)`);
    }
  });
});
