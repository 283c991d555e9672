// A dune project. Each test has a copy of its own.

import { describe } from "node:test";

import { Suite } from "./support/suite.mjs";

describe("project", () => {
  const suite = new Suite({ reset: (ui) => ui.closeEverything() });

  const check = (name, body) =>
    suite.check(`ocaml ${name}`, async (ui, vscode) => {
      const deck = vscode.copyOfFixture("deck");
      await ui.open(`${deck}/bin/main.ml`);
      await ui.sees(ui.code, "let most : int");
      await body(ui, deck, vscode);
    });

  check("shows a type and a comment from another file", async (ui, deck) => {
    await ui.goTo(1, 26);
    await ui.showHover();
    await ui.sees(ui.hover, "t -> int");
    await ui.sees(ui.hover, "What the card counts for.");
    await ui.press("Escape");
    await ui.open(`${deck}/test/test_deck.ml`);
    await ui.sees(ui.code, "let score : int");
  });

  check("jumps to a definition in another file", async (ui, deck) => {
    await ui.goTo(2, 24);
    await ui.press("F12");
    await ui.isIn(`${deck}/lib/hand.ml`);
    await ui.sees(ui.page.locator(".statusbar"), "Ln 1, Col 5");
  });

  check("follows an unsaved edit in the file beside it", async (ui, deck) => {
    const main = ui.page.locator(".editor-group-container").first();
    await ui.press("Control+2");
    await ui.beside.waitFor();
    await ui.open(`${deck}/lib/hand.ml`);
    await ui.sees(ui.code, "let limit : int");
    await ui.press("End", ".");
    await ui.sees(main, "let most : float");
    await main.locator(".squiggly-error").first().waitFor();
  });

  check("marks a mistake in a dune file as it is typed", async (ui, deck) => {
    await ui.open(`${deck}/bin/dune`);
    await ui.press("Control+End", "x");
    await ui.page.locator(".squiggly-warning").first().waitFor();
  });

  check("follows a file that changes on disk", async (ui, deck, vscode) => {
    vscode.write(`${deck}/lib/hand.ml`, "let limit = true\n");
    await ui.sees(ui.code, "let most : bool");
    await ui.hasErrors(1);
  });

  suite.check("ocaml types a grammar and its lexer", async (ui, vscode) => {
    const calc = vscode.copyOfFixture("calc");
    await ui.open(`${calc}/lexer.mll`);
    await ui.sees(ui.code, "rule token : Parser.token = parse");
    await ui.goTo(4, 12);
    await ui.press("F12");
    await ui.isIn(`${calc}/parser.mly`);
    await ui.sees(ui.code, "sum <int>:");
    await ui.goTo(8, 34);
    await ui.press(".");
    await ui.hasErrors(1);
  });

  check("switches between an implementation and its interface", async (ui, deck) => {
    const command = "Surmise: Switch Between Interface and Implementation";
    await ui.open(`${deck}/lib/card.ml`);
    await ui.sees(ui.code, "let worth : t -> int");
    await ui.command(command);
    await ui.isIn(`${deck}/lib/card.mli`);
    await ui.command(command);
    await ui.isIn(`${deck}/lib/card.ml`);
    await ui.open(`${deck}/bin/main.ml`);
    await ui.command(command);
    await ui.sees(ui.notifications, "no interface or implementation");
  });
});
