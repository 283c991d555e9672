// The boards of one step, fitted to their room, each scrolled to the cell that the step is about.

import { html, reveal } from "../dom";
import { drawGraph, MAX_NODES } from "./graph";
import { drawList, widthOfList } from "./list";
import type { Scene } from "./trace";

/** The width of a letter in a list. */
const LETTER_EM = 0.565;

export class Boards {
  readonly element = html("div", { class: "boards" });
  private redraw: (() => void) | undefined;
  /** The size of the room when the boards were last drawn. */
  private drawnFor = "";

  constructor() {
    new ResizeObserver(() => {
      if (this.size() !== this.drawnFor) {
        requestAnimationFrame(() => this.redraw?.());
      }
    }).observe(this.element);
  }

  show(scene: Scene, ids: number[]): void {
    this.redraw = () => {
      this.show(scene, ids);
    };
    // Nothing can be measured outside the page. The boards are drawn when they get a size.
    if (!this.element.isConnected) {
      this.drawnFor = "";
      return;
    }
    const isGraph = (id: number): boolean =>
      scene.trace.boards[id]?.layout === "graph" && scene.cellsOf(id).length <= MAX_NODES;
    const bodies = new Map<number, HTMLElement>();
    const frame = (id: number): HTMLElement => {
      const title = scene.trace.boards[id]?.title ?? "";
      const body = html("div", { class: "body" }, isGraph(id) ? "" : drawList(scene, id));
      bodies.set(id, body);
      const attributes = { class: isGraph(id) ? "board graph" : "board list", "aria-label": title };
      const board = html("section", attributes, html("h3", {}, title), body);
      board.style.setProperty("--width", `${widthOfList(scene.trace, id) * LETTER_EM + 2}em`);
      return board;
    };
    const graphs = ids.filter((it) => isGraph(it) && scene.cellsOf(it).length > 0);
    const lists = ids.filter((it) => !isGraph(it));
    this.element.replaceChildren(
      ...graphs.map(frame),
      html("div", { class: "lists" }, ...lists.map(frame)),
    );

    // Where the page scrolls instead, a graph is as tall as it needs.
    const style = getComputedStyle(this.element);
    const isFitted = style.getPropertyValue("--is-fitted").trim() === "1";
    for (const [id, body] of bodies) {
      if (isGraph(id)) {
        const room = { width: body.clientWidth, height: isFitted ? body.clientHeight : Infinity };
        body.append(drawGraph(scene, id, room, parseFloat(style.fontSize) * 1.05));
      }
    }
    for (const body of bodies.values()) {
      reveal(
        body,
        [...body.querySelectorAll(".focus, .failed")].at(-1) ?? body.querySelector("li:last-child"),
      );
    }
    this.drawnFor = this.size();
  }

  private size(): string {
    return `${this.element.clientWidth}x${this.element.clientHeight}`;
  }
}
