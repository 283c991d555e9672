// Draws a definition's code, with parts of it lit.

import { html } from "../dom";
import type { Line, Mark } from "./trace";

export interface Light {
  marks: Mark[];
  className: string;
}

export function drawListing(lines: Line[], lights: Light[]): HTMLElement[] {
  return lines.map((line, index) => {
    const followsGap = index > 0 && lines[index - 1]?.number !== line.number - 1;
    return html(
      "div",
      { class: followsGap ? "line after-gap" : "line" },
      html("span", { class: "number", "aria-hidden": "true" }, String(line.number)),
      html("span", { class: "text" }, ...pieces(line, lights)),
    );
  });
}

/** Where lights overlap, the narrower one shows. */
function pieces({ number, text }: Line, lights: Light[]): (HTMLElement | string)[] {
  const indent = text.search(/\S|$/);
  const marks = lights
    .flatMap(({ marks, className }) =>
      marks.map((it) => ({ ...it, from: Math.max(it.from, indent), className })),
    )
    .filter((it) => it.line === number)
    .sort((a, b) => a.to - a.from - (b.to - b.from));
  const cuts = [...new Set([0, text.length, ...marks.flatMap((it) => [it.from, it.to])])].sort(
    (a, b) => a - b,
  );
  return cuts.slice(1).map((to, index) => {
    const from = cuts[index] ?? 0;
    const mark = marks.find((it) => it.from <= from && to <= it.to);
    return mark
      ? html("mark", { class: mark.className }, text.slice(from, to))
      : text.slice(from, to);
  });
}
