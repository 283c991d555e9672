// Lays a graph out in ranks with dagre, and routes its edges so that none passes behind a box.

import { type EdgeLabel, Graph, type GraphLabel, layout, type NodeLabel } from "@dagrejs/dagre";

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
  /** Each is the `d` of an SVG path. */
  edges: string[];
}

/** A place, measured along the ranks and across them. */
interface Spot {
  along: number;
  across: number;
}

const GAP = 12;
const RANK_GAP = 28;
const MARGIN = 4;
/** Where edges may cross, they need more room to be told apart. */
const CROSSING_RANK_GAP = 42;
const INDENT = 22;

export function isTree(nodes: GraphNode[]): boolean {
  return nodes.every((it) => it.parents.length <= 1);
}

/** A tree with a row for each node, indented under its parent. It is tall, and fits a phone. */
export function outline(nodes: GraphNode[]): Placement {
  const placement: Placement = { boxes: new Map(), edges: [], width: 0, height: MARGIN };
  const addUnder = (parent: number | undefined, left: number, start: number): void => {
    for (const { id, width, height } of nodes.filter((it) => it.parents[0] === parent)) {
      const y = placement.height;
      placement.boxes.set(id, { width, height, x: left + width / 2, y });
      placement.width = Math.max(placement.width, left + width + MARGIN);
      placement.height += height + MARGIN;
      if (parent !== undefined) {
        placement.edges.push(`M${left - INDENT / 2},${start} V${y + height / 2} H${left}`);
      }
      addUnder(id, left + INDENT, y + height);
    }
  };
  addUnder(undefined, MARGIN, 0);
  return placement;
}

/** Children are below their parents, or with `sideways` to their right. */
export function place(nodes: GraphNode[], direction: "down" | "sideways"): Placement {
  // Dagre always works downwards here, on boxes that are turned if the drawing is.
  const turned = <T>(first: T, second: T): [T, T] =>
    direction === "down" ? [first, second] : [second, first];
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({
    nodesep: GAP,
    edgesep: GAP,
    ranksep: isTree(nodes) ? RANK_GAP : CROSSING_RANK_GAP,
    marginx: MARGIN,
    marginy: MARGIN,
  });
  // A name that is no number keeps the order in which the nodes are given.
  const name = (id: number): string => `cell ${id}`;
  for (const node of nodes) {
    const [width, height] = turned(node.width, node.height);
    graph.setNode(name(node.id), { width, height });
  }
  for (const { id, parents } of nodes) {
    parents.forEach((it) => graph.setEdge(name(it), name(id), {}));
  }
  // In a tree, the order of the children is that of the operands, and no edges cross anyway.
  layout(graph, { disableOptimalOrderHeuristic: isTree(nodes) });

  const boxes = new Map<number, Box>();
  /** Half the depth of each rank, by its middle. */
  const ranks = new Map<number, number>();
  for (const { id, width, height } of nodes) {
    const laid = graph.node(name(id));
    const [x, y] = turned(laid.x ?? 0, laid.y ?? 0);
    boxes.set(id, { width, height, x, y: y - height / 2 });
    ranks.set(laid.y ?? 0, Math.max(ranks.get(laid.y ?? 0) ?? 0, laid.height / 2));
  }
  const point = ({ along, across }: Spot): string => turned(along, across).join();
  const edges = graph.edges().map((edge) => {
    const parent = graph.node(edge.v);
    const child = graph.node(edge.w);
    // Dagre keeps a lane free in each rank that the edge passes through.
    const lanes = (graph.edge(edge).points ?? []).slice(1, -1).filter((it) => ranks.has(it.y));
    const stops = [parent, ...lanes, child].map((it) => ({ along: it.x ?? 0, across: it.y ?? 0 }));
    return route(stops, ranks, [parent.height / 2, child.height / 2], point);
  });
  const { width: breadth = 0, height: depth = 0 } = graph.graph();
  const [width, height] = turned(breadth, depth);
  return { boxes, edges, width, height };
}

/** A path that runs straight through each rank, and bends only in the gaps between them. */
function route(
  stops: Spot[],
  ranks: Map<number, number>,
  [ofParent, ofChild]: [number, number],
  point: (spot: Spot) => string,
): string {
  const moved = ({ along, across }: Spot, by: number): string =>
    point({ along, across: across + by });
  const commands: string[] = [];
  for (const [index, stop] of stops.entries()) {
    const previous = stops[index - 1];
    if (!previous) {
      commands.push(`M${moved(stop, ofParent)}`);
      continue;
    }
    const leaves = ranks.get(previous.across) ?? 0;
    const enters = ranks.get(stop.across) ?? 0;
    const halfGap = (stop.across - enters - previous.across - leaves) / 2;
    commands.push(
      `L${moved(previous, leaves)}`,
      `C${moved(previous, leaves + halfGap)} ${moved(stop, -enters - halfGap)} ${moved(stop, -enters)}`,
    );
    if (index === stops.length - 1) {
      commands.push(`L${moved(stop, -ofChild)}`);
    }
  }
  return commands.join(" ");
}
