// A derivation as SVG. It carries its own styles, so that it looks the same once it is exported.

import { svg } from "../dom";
import { widthOf } from "../stepper/graph";
import type { Derivation, Judgement } from "../stepper/trace";
import { Contexts } from "./contexts";

export const LETTER = 14;
const RULE_LETTER = 10;
const ROW = 26;
const GAP = 16;
const MARGIN = 10;

/** A judgement with all that stands above it. Offsets count from its own left edge. */
interface Block {
  text: string;
  rule: string;
  premises: { block: Block; offset: number }[];
  width: number;
  rows: number;
  /** The ends of the conclusion, and of the line above it. */
  conclusion: [number, number];
  line: [number, number];
}

function gamma(number: number): string {
  return `Γ${String(number).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉".charAt(Number(digit)))}`;
}

function measure(judgement: Judgement, contexts: Contexts): Block {
  const text = `${gamma(contexts.numberOf(judgement))} ⊢ ${judgement.subject} : ${judgement.type}`;
  let end = 0;
  const premises = judgement.premises.map((it) => {
    const placed = { block: measure(it, contexts), offset: end };
    end += placed.block.width + GAP;
    return placed;
  });
  // The conclusion is centred under those of the premises, and the line spans both.
  const edge = (at: number, side: 0 | 1): number =>
    (premises.at(at)?.offset ?? 0) + (premises.at(at)?.block.conclusion[side] ?? 0);
  const width = widthOf(text, LETTER);
  const start = (edge(0, 0) + edge(-1, 1) - width) / 2;
  const shift = Math.max(0, -start);
  const line: [number, number] = [
    Math.min(start, edge(0, 0)) + shift,
    Math.max(start + width, edge(-1, 1)) + shift,
  ];
  return {
    text,
    rule: judgement.rule,
    premises: premises.map(({ block, offset }) => ({ block, offset: offset + shift })),
    width: Math.max(end - GAP + shift, line[1] + widthOf(` ${judgement.rule}`, RULE_LETTER)),
    rows: 1 + Math.max(0, ...premises.map((it) => it.block.rows)),
    conclusion: [start + shift, start + shift + width],
    line,
  };
}

function draw(block: Block, left: number, baseline: number): SVGElement[] {
  const { text, rule, premises, conclusion, line } = block;
  const y = baseline - LETTER - 3;
  // The length is given, so that the text fits its line in any font.
  const textLength = conclusion[1] - conclusion[0];
  return [
    svg("text", { class: "judgement", x: left + conclusion[0], y: baseline, textLength }, text),
    svg("line", { x1: left + line[0], x2: left + line[1], y1: y, y2: y, stroke: "currentColor" }),
    svg("text", { x: left + line[1] + 3, y: y + 3, "font-size": RULE_LETTER }, rule),
    ...premises.flatMap((it) => draw(it.block, left + it.offset, baseline - ROW)),
  ];
}

export function drawDerivation(derivation: Derivation): SVGSVGElement {
  const contexts = new Contexts(derivation);
  const parts: SVGElement[] = [];
  let width = 0;
  let baseline = MARGIN - ROW;
  for (const block of derivation.roots.map((it) => measure(it, contexts))) {
    baseline += (block.rows + 1) * ROW;
    parts.push(...draw(block, MARGIN, baseline));
    width = Math.max(width, block.width);
  }
  const legend = contexts.extensions.map(
    ({ number, parent, added }) => `${gamma(number)} = ${[gamma(parent), ...added].join(", ")}`,
  );
  baseline += ROW / 2;
  for (const text of [`${gamma(0)} holds the names from outside`, ...legend]) {
    baseline += ROW * 0.8;
    parts.push(svg("text", { x: MARGIN, y: baseline }, text));
    width = Math.max(width, widthOf(text, LETTER));
  }
  const size = { width: Math.ceil(width + 2 * MARGIN), height: Math.ceil(baseline + MARGIN) };
  const font = 'Menlo, Consolas, "DejaVu Sans Mono", monospace';
  return svg(
    "svg",
    { viewBox: `0 0 ${size.width} ${size.height}`, ...size, role: "img" },
    svg("title", {}, "Typing derivation"),
    svg("g", { "font-family": font, "font-size": LETTER, fill: "currentColor" }, ...parts),
  );
}
