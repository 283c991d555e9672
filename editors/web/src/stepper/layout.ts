// Places the nodes of a graph in rows, each below its parents.

export interface Size {
  width: number;
  height: number;
}

export interface Box extends Size {
  /** Of the middle. */
  x: number;
  /** Of the top. */
  y: number;
}

export interface GraphNode extends Size {
  id: number;
  parents: number[];
}

export interface Placement extends Size {
  boxes: Map<number, Box>;
}

const GAP = 14;
const ROW_GAP = 26;

export function place(nodes: GraphNode[]): Placement {
  const rows = rowsOf(nodes);
  const rowOf = (id: number): number => rows.get(id) ?? 0;
  const heights: number[] = [];
  // A node with several parents takes its room under the lowest, so that no two nodes overlap.
  const children = new Map<number | undefined, GraphNode[]>();
  for (const node of nodes) {
    heights[rowOf(node.id)] = Math.max(heights[rowOf(node.id)] ?? 0, node.height);
    const parent = node.parents.find((it) => rowOf(it) === rowOf(node.id) - 1);
    children.set(parent, [...(children.get(parent) ?? []), node]);
  }
  const tops = [GAP / 2];
  heights.forEach((height, row) => tops.push((tops[row] ?? 0) + height + ROW_GAP));

  const rooms = new Map<number, number>();
  const roomBelow = (parent: number | undefined): number =>
    (children.get(parent) ?? []).reduce((sum, it) => sum + (rooms.get(it.id) ?? 0), 0);
  const downwards = [...nodes].sort((a, b) => rowOf(a.id) - rowOf(b.id));
  for (const node of [...downwards].reverse()) {
    rooms.set(node.id, Math.max(node.width + GAP, roomBelow(node.id)));
  }

  const boxes = new Map<number, Box>();
  const placeBelow = (parent: number | undefined, middle: number): void => {
    let left = middle - roomBelow(parent) / 2;
    for (const { id, width, height } of children.get(parent) ?? []) {
      const room = rooms.get(id) ?? 0;
      boxes.set(id, { width, height, x: left + room / 2, y: tops[rowOf(id)] ?? 0 });
      left += room;
    }
  };
  const width = roomBelow(undefined);
  placeBelow(undefined, width / 2);
  for (const node of downwards) {
    placeBelow(node.id, boxes.get(node.id)?.x ?? 0);
  }
  return { boxes, width, height: (tops.at(-1) ?? 0) - ROW_GAP + GAP / 2 };
}

/** Each node's longest distance from the top. */
function rowsOf(nodes: GraphNode[]): Map<number, number> {
  const rows = new Map<number, number>();
  let waiting = nodes;
  for (let row = 0; waiting.length > 0; row++) {
    const ready = waiting.filter((node) => node.parents.every((it) => rows.has(it)));
    for (const node of ready.length > 0 ? ready : waiting) {
      rows.set(node.id, row);
    }
    waiting = waiting.filter((node) => !rows.has(node.id));
  }
  return rows;
}
