// The page of VS Code's Explain panel: a type, its reasons, and the stepper.

import "./stepper/stepper.css";
import "./panel.css";

import { button, html, prose } from "./dom";
import { Stepper } from "./stepper/stepper";
import type { Trace } from "./stepper/trace";

/** The parts of the server's answer to `surmise.explain` that are shown. */
interface Explanation {
  text: string;
  reasons: { message: string; range: { start: { line: number } } }[];
  /** An older server sends none. */
  trace?: Trace | null;
}

declare function acquireVsCodeApi(): { postMessage(message: "ready" | number): void };

const extension = acquireVsCodeApi();
const stepper = new Stepper();

function show({ text, reasons, trace }: Explanation): void {
  const reason = (
    { message, range }: Explanation["reasons"][number],
    index: number,
  ): HTMLElement => {
    const link = button(
      { class: "place", title: "Show in the code" },
      () => {
        extension.postMessage(index);
      },
      `line ${range.start.line + 1}`,
    );
    return html("li", {}, ...prose(message), " (", link, ")");
  };
  document.body.replaceChildren(
    html("h1", {}, ...prose(text.split("\n", 1)[0] ?? "")),
    html("ol", { class: "reasons" }, ...reasons.map(reason)),
    html("h2", {}, "Steps"),
    stepper.element,
    html(
      "details",
      trace ? {} : { open: "" },
      html("summary", {}, "As text"),
      html("pre", {}, text),
    ),
  );
  if (trace) {
    stepper.show(trace, "start");
  } else {
    stepper.showNothing("There are no steps to draw.");
  }
}

window.addEventListener("message", (event: MessageEvent<Explanation>) => {
  show(event.data);
});
document.addEventListener("keydown", (event) => {
  stepper.handleKey(event);
});
extension.postMessage("ready");
