// Draws a board whose cells form a tree or a graph.

import { svg } from "../dom";
import {
  type Box,
  type GraphNode,
  isTree,
  outline,
  place,
  type Placement,
  type Size,
} from "./layout";
import type { Board, Look, Scene, Trace } from "./trace";

/** The drawing's units, in which a letter is this high. */
const LETTER = 14;
const LINE = 19;
const PADDING = 7;
/** How many members of a set stand in a row of a box: usually, and in a narrow window. */
const ROW_LENGTHS = [3, 1];
const MAX_TEXT = 36;
/** A graph shrinks until its letters are this many pixels high, and then scrolls. */
const MIN_LETTER_PX = 11;
/** A layout is taken in place of a more usual one only if it comes out this much larger. */
const WORTHWHILE_GAIN = 1.2;
/** A board with more cells is drawn as a list. */
export const MAX_NODES = 150;

/** In a monospaced font, where East Asian letters are twice as wide. */
export function widthOf(text: string, letter = LETTER): number {
  return letter * 0.61 * (text.length + (text.match(/[\u2e80-\ud7ff\uf900-\uffef]/g)?.length ?? 0));
}

function shortened(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT - 1)}…` : text;
}

/** The lines under a label. */
function linesOf(look: Look, rowLength: number): string[][] {
  const lines = look.text === "" ? [] : [[shortened(look.text)]];
  for (let start = 0; start < look.members.length; start += rowLength) {
    lines.push(look.members.slice(start, start + rowLength).map((it) => it.name));
  }
  return lines;
}

/** Room for every look that a cell ever has, so that nothing moves between steps. */
function sizeOf(trace: Trace, id: number, rowLength: number): Size {
  const looks = trace.steps
    .flatMap((step) => step.changes.filter((it) => it.cell === id))
    .map((it) => linesOf(it, rowLength));
  const texts = [trace.cells[id]?.label ?? "", ...looks.flat().map((words) => words.join(" "))];
  return {
    width: Math.max(3 * LETTER, ...texts.map((it) => widthOf(it))) + 2 * PADDING,
    height: (1 + Math.max(1, ...looks.map((it) => it.length))) * LINE + PADDING,
  };
}

interface Layout extends Placement {
  rowLength: number;
}

/** The layouts of each board, which are the same at every step. */
const layouts = new WeakMap<Board, Layout[]>();

/** The most usual comes first. */
function layoutsOf(scene: Scene, id: number): Layout[] {
  const { trace } = scene;
  const board = trace.boards[id];
  const withRows = (rowLength: number): Layout[] => {
    const node = (id: number): GraphNode => ({
      id,
      parents: trace.cells[id]?.parents ?? [],
      ...sizeOf(trace, id, rowLength),
    });
    const nodes = scene.cellsOf(id).map(node);
    const placements = [
      place(nodes, "down"),
      place(nodes, "sideways"),
      ...(isTree(nodes) ? [outline(nodes)] : []),
    ];
    return placements.map((it) => ({ ...it, rowLength }));
  };
  const found = (board && layouts.get(board)) ?? ROW_LENGTHS.flatMap(withRows);
  if (board) {
    layouts.set(board, found);
  }
  return found;
}

/** Draws the graph as large as fits the room, with letters of at most `letter` pixels. */
export function drawGraph(scene: Scene, board: number, room: Size, letter: number): SVGElement {
  const fit = ({ width, height }: Size): number =>
    Math.min(room.width / width, room.height / height, letter / LETTER);
  const smallest = MIN_LETTER_PX / LETTER;
  const chosen = layoutsOf(scene, board).reduce((best, other) => {
    const gain = fit(best) < smallest ? 1 : WORTHWHILE_GAIN;
    return fit(best) < 1 && fit(other) > fit(best) * gain ? other : best;
  });
  const { boxes, edges, width, height, rowLength } = chosen;
  const scale = Math.max(fit(chosen), smallest);
  return svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      width: Math.floor(width * scale),
      height: Math.floor(height * scale),
      "font-size": LETTER,
    },
    ...edges.map((d) => svg("path", { class: "edge", d })),
    ...[...boxes].map(([id, box]) => drawNode(scene, id, box, rowLength)),
  );
}

function drawNode(
  scene: Scene,
  id: number,
  { x, y, width, height }: Box,
  rowLength: number,
): SVGElement {
  const look = scene.looks.get(id);
  const lines = look ? linesOf(look, rowLength) : [];
  const firstLine = y + (height - (1 + lines.length) * LINE) / 2 + LETTER;
  const isSet = (look?.members.length ?? 0) > 0;
  const line = (words: string[], row: number): SVGElement => {
    const member = (word: string, at: number): (SVGElement | string)[] => [
      at > 0 ? " " : "",
      svg("tspan", { class: scene.classOfMember(id, row * rowLength + at) }, word),
    ];
    const position = { x, y: firstLine + (row + 1) * LINE, class: "value" };
    return svg("text", position, ...(isSet ? words.flatMap(member) : words));
  };
  return svg(
    "g",
    { class: `node ${scene.classesOf(id)}` },
    svg("rect", { x: x - width / 2, y, width, height, rx: PADDING }),
    svg("text", { x, y: firstLine, class: "label" }, scene.trace.cells[id]?.label ?? ""),
    ...lines.map(line),
  );
}
