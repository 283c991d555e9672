// Draws a board whose cells form a tree or a graph.

import { svg } from "../dom";
import { type Box, type GraphNode, place, type Size } from "./layout";
import type { Look, Scene, Trace } from "./trace";

/** The drawing's units, in which a letter is this high. */
const LETTER = 14;
const LINE = 19;
const PADDING = 7;
const MEMBERS_IN_A_ROW = 3;
const MAX_TEXT = 36;
/** A wide graph shrinks to this scale before it scrolls. */
const MIN_SCALE = 0.68;

/** In a monospaced font, where East Asian letters are twice as wide. */
function widthOf(text: string): number {
  return LETTER * 0.61 * (text.length + (text.match(/[\u2e80-\ud7ff\uf900-\uffef]/g)?.length ?? 0));
}

function shortened(text: string): string {
  return text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT - 1)}…` : text;
}

/** The lines under a label. */
function linesOf(look: Look): string[][] {
  const lines = look.text === "" ? [] : [[shortened(look.text)]];
  for (let start = 0; start < look.members.length; start += MEMBERS_IN_A_ROW) {
    lines.push(look.members.slice(start, start + MEMBERS_IN_A_ROW).map((it) => it.name));
  }
  return lines;
}

/** Room for every look that a cell ever has, so that nothing moves between steps. */
function sizeOf(trace: Trace, id: number): Size {
  const looks = trace.steps
    .flatMap((step) => step.changes.filter((it) => it.cell === id))
    .map(linesOf);
  const texts = [trace.cells[id]?.label ?? "", ...looks.flat().map((words) => words.join(" "))];
  return {
    width: Math.max(3 * LETTER, ...texts.map(widthOf)) + 2 * PADDING,
    height: (1 + Math.max(1, ...looks.map((it) => it.length))) * LINE + PADDING,
  };
}

export function drawGraph(scene: Scene, board: number): SVGElement {
  const { trace } = scene;
  const node = (id: number): GraphNode => ({
    id,
    parents: trace.cells[id]?.parents ?? [],
    ...sizeOf(trace, id),
  });
  const nodes = scene.cellsOf(board).map(node);
  const { boxes, width, height } = place(nodes);
  const drawing = svg("svg", { viewBox: `0 0 ${width} ${height}`, "font-size": LETTER });
  const holder = svg("g");
  for (const { id, parents } of nodes) {
    const box = boxes.get(id);
    if (box) {
      drawing.append(...parents.flatMap((it) => boxes.get(it) ?? []).map((it) => edge(it, box)));
      holder.append(drawNode(scene, id, box));
    }
  }
  drawing.append(holder);
  // Per cent of the text's size would be the drawing's own, so the board supplies the unit.
  drawing.style.maxWidth = `calc(var(--letter) * ${width / LETTER})`;
  drawing.style.minWidth = `${width * MIN_SCALE}px`;
  return drawing;
}

function edge(parent: Box, child: Box): SVGElement {
  const [top, bottom] = [parent.y + parent.height, child.y];
  const middle = (top + bottom) / 2;
  const curve = `M${parent.x},${top} C${parent.x},${middle} ${child.x},${middle} ${child.x},${bottom}`;
  return svg("path", { class: "edge", d: curve });
}

function drawNode(scene: Scene, id: number, { x, y, width, height }: Box): SVGElement {
  const look = scene.looks.get(id);
  const lines = look ? linesOf(look) : [];
  const firstLine = y + (height - (1 + lines.length) * LINE) / 2 + LETTER;
  const isSet = (look?.members.length ?? 0) > 0;
  const line = (words: string[], row: number): SVGElement => {
    const member = (word: string, at: number): (SVGElement | string)[] => [
      at > 0 ? " " : "",
      svg("tspan", { class: scene.classOfMember(id, row * MEMBERS_IN_A_ROW + at) }, word),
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
