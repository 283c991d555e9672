// Draws a board whose cells are rows.

import { html } from "../dom";
import type { Scene } from "./trace";

const MAX_INDENT = 6;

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
    html("span", { class: "value" }, look?.text ?? "", ...members),
  );
  let indent = 0;
  for (let above = cells[id]?.parents[0]; above !== undefined && indent < MAX_INDENT; indent++) {
    above = cells[above]?.parents[0];
  }
  row.style.marginLeft = `${indent * 2}ch`;
  return row;
}
