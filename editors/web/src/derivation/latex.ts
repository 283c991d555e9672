// A derivation as LaTeX. It needs only `amsmath`, so it also works in Beamer, MathJax and KaTeX.

import type { Derivation, Judgement } from "../stepper/trace";
import { Contexts } from "./contexts";

const SPELLINGS: Partial<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  // These would join the letter before them in a ligature.
  "`": "{}`",
  "∀": "$\\forall$",
  "…": "...",
};

function typed(code: string): string {
  return `\\texttt{${code.replace(/[\\^~`∀…{}$&#_%]/g, (it) => SPELLINGS[it] ?? `\\${it}`)}}`;
}

function tree(judgement: Judgement, contexts: Contexts, indent: string): string {
  const { subject, type, rule, premises } = judgement;
  const inner = `${indent}  `;
  const above = premises.map((it) => tree(it, contexts, inner)).join(`\n${inner}\\quad\n`);
  const below = `\\Gamma_{${contexts.numberOf(judgement)}} \\vdash ${typed(subject)} : ${typed(type)}`;
  const numerator = above === "" ? "" : `\n${above}\n${indent}`;
  return `${indent}\\dfrac{${numerator}}{${below}}{\\scriptstyle\\,${typed(rule)}}`;
}

export function latexOf(derivation: Derivation): string {
  const contexts = new Contexts(derivation);
  const legend = contexts.extensions.map(
    ({ number, parent, added }) =>
      `\\Gamma_{${number}} = ${[`\\Gamma_{${parent}}`, ...added.map(typed)].join(",\\ ")}`,
  );
  const displays = [...derivation.roots.map((it) => tree(it, contexts, "")), ...legend];
  const lines = ["% Needs \\usepackage{amsmath}.", ...displays.map((it) => `\\[\n${it}\n\\]`)];
  return `${lines.join("\n")}\n`;
}
