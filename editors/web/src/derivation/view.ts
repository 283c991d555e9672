// The view that shows a definition's typing derivation, and exports it.

import { button, download, html } from "../dom";
import type { Trace } from "../stepper/trace";
import { drawDerivation, LETTER } from "./drawing";
import { latexOf } from "./latex";

/** A wide tree shrinks until its letters are this many pixels high, and then scrolls. */
const MIN_LETTER_PX = 10;

export class DerivationView {
  readonly element = html("div", { class: "view derivation" });

  /** A string in place of the trace says why there is none. */
  show(trace: Trace | string, language: string): void {
    const derivation = typeof trace === "string" ? undefined : trace.derivation;
    if (!derivation) {
      this.element.replaceChildren(html("p", { class: "remark" }, whyNone(trace, language)));
      return;
    }
    const drawing = drawDerivation(derivation);
    const file = new XMLSerializer().serializeToString(drawing);
    const letters = drawing.viewBox.baseVal.width / LETTER;
    drawing.style.minWidth = `${letters * MIN_LETTER_PX}px`;
    drawing.style.maxWidth = `${letters * 1.1}em`;
    const saveSvg = (): void => {
      download("derivation.svg", file, "image/svg+xml");
    };
    const saveLatex = (): void => {
      download("derivation.tex", latexOf(derivation));
    };
    this.element.replaceChildren(
      html(
        "div",
        { class: "sheet", tabindex: 0, role: "group", "aria-label": "Derivation" },
        drawing,
      ),
      html(
        "div",
        { class: "row" },
        button({}, saveSvg, "Download SVG"),
        button({}, saveLatex, "Download LaTeX"),
      ),
    );
  }
}

function whyNone(trace: Trace | string, language: string): string {
  if (typeof trace === "string") {
    return trace;
  }
  if (!["ocaml", "waxt"].includes(language)) {
    return "Derivations are drawn for OCaml and WAXT.";
  }
  return trace.clash
    ? "This definition has an error, so it has no derivation. Steps shows where it fails."
    : "This definition is too large to draw as a tree, or one of its types is not known.";
}
