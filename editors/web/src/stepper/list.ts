// Draws a board whose cells are rows.

import { html } from "../dom";
import type { Scene, Trace } from "./trace";

const MAX_INDENT = 6;
const MIN_WIDTH = 10;
const MAX_WIDTH = 48;

/** The letters in the longest row that the board ever has, so that it keeps its size. */
export function widthOfList(trace: Trace, board: number): number {
  let width = MIN_WIDTH;
  for (const { cell, text, members } of trace.steps.flatMap((it) => it.changes)) {
    if (trace.cells[cell]?.board === board) {
      const row = [trace.cells[cell].label, text, ...members.map((it) => it.name)];
      width = Math.max(width, row.join(" ").length);
    }
  }
  return Math.min(width, MAX_WIDTH);
}

export function drawList(scene: Scene, board: number): HTMLElement {
  const rows = scene.cellsOf(board).filter((it) => scene.looks.has(it));
  if (rows.length === 0) {
    return html("p", { class: "empty" }, "Nothing yet");
  }
  return html("ul", {}, ...rows.map((it) => drawRow(scene, it)));
}

function drawRow(scene: Scene, id: number): HTMLElement {
  const { cells } = scene.trace;
  const look = scene.looks.get(id);
  const members = (look?.members ?? []).flatMap((it, at) => [
    html("span", { class: scene.classOfMember(id, at) }, it.name),
    " ",
  ]);
  const row = html(
    "li",
    { class: scene.classesOf(id) },
    html("span", { class: "label" }, cells[id]?.label ?? ""),
    " ",
    html("span", { class: "value" }, ...unbrokenArrows(look?.text ?? ""), ...members),
  );
  let indent = 0;
  for (let above = cells[id]?.parents[0]; above !== undefined && indent < MAX_INDENT; indent++) {
    above = cells[above]?.parents[0];
  }
  row.style.marginLeft = `${indent * 2}ch`;
  return row;
}

/** A browser would break a line after the hyphen of an arrow. */
function unbrokenArrows(text: string): (HTMLElement | string)[] {
  return text.split(/(->)/).map((it) => (it === "->" ? html("span", { class: "arrow" }, it) : it));
}
