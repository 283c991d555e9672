// Goes forwards and back through a trace. The playground and VS Code's panel both show it.

import { button, html, reveal, sentence, svg } from "../dom";
import { Boards } from "./boards";
import { drawListing, type Light } from "./listing";
import { Scene, type Step, type Trace } from "./trace";

const SIDES = ["first-side", "second-side"];
/** Of a side of a clash that is far from the other, only so many lines are listed. */
const LINES_OF_A_SIDE = 2;

/** Keeps steps back until a student has worked them out. */
export interface Gate {
  /** The first step that is still hidden. */
  readonly frontier: number;
  /** What stands in the place of that step. */
  question(): HTMLElement;
  /** What follows a step that has been revealed. */
  remark(index: number): HTMLElement[];
}

export class Stepper {
  private trace: Trace | undefined;
  private gate: Gate | undefined;
  private index = 0;

  private readonly slider = html("input", { type: "range", min: 1, "aria-label": "Step" });
  private readonly backwards = [
    control("First step", "M3 2h2v12H3zM14 2v12L6 8z", () => {
      this.goTo(0);
    }),
    control("Previous step", "M12 2v12L3 8z", () => {
      this.goTo(this.index - 1);
    }),
  ];
  private readonly forwards = [
    control("Next step", "M4 2v12l9-6z", () => {
      this.goTo(this.index + 1);
    }),
    control("Last step", "M11 2h2v12h-2zM2 2v12l8-6z", () => {
      this.goTo(Infinity);
    }),
  ];
  private readonly counter = html("span", { class: "counter" });
  private readonly listing = html("div", {
    class: "listing",
    tabindex: 0,
    role: "group",
    "aria-label": "Code",
  });
  private readonly narration = html("div", { class: "narration", "aria-live": "polite" });
  private readonly boards = new Boards();
  private readonly controls = html(
    "div",
    { class: "controls" },
    ...this.backwards,
    ...this.forwards,
    this.slider,
    this.counter,
  );

  readonly element = html("div", { class: "stepper" });

  constructor() {
    this.slider.addEventListener("input", () => {
      this.goTo(this.slider.valueAsNumber - 1);
    });
  }

  /** Shows a trace, from its start or from the step that was showing. */
  show(trace: Trace, from: "start" | "same step", gate?: Gate): void {
    this.trace = trace;
    this.gate = gate;
    this.slider.max = String(trace.steps.length);
    if (!this.controls.isConnected) {
      this.element.replaceChildren(
        this.controls,
        this.listing,
        this.narration,
        this.boards.element,
      );
    }
    this.goTo(from === "start" ? 0 : this.index);
  }

  /** Moves the keyboard's focus to the button for the next step. */
  focusNext(): void {
    this.forwards[0]?.focus({ preventScroll: true });
  }

  showNothing(reason: string): void {
    this.trace = undefined;
    this.element.replaceChildren(html("p", { class: "empty" }, reason));
  }

  /** Steps by the arrows, and by the keys that a presenter's remote sends. */
  handleKey(event: KeyboardEvent): void {
    const targets: Partial<Record<string, number>> = {
      ArrowLeft: this.index - 1,
      ArrowRight: this.index + 1,
      PageUp: this.index - 1,
      PageDown: this.index + 1,
      Home: 0,
      End: Infinity,
    };
    const target = targets[event.key];
    if (this.trace && target !== undefined && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      this.goTo(target);
    }
  }

  private goTo(wanted: number): void {
    const { trace } = this;
    const last = (trace?.steps.length ?? 0) - 1;
    const furthest = Math.min(last, this.gate?.frontier ?? last);
    this.index = Math.max(0, Math.min(wanted, furthest));
    const step = trace?.steps[this.index];
    if (!trace || !step) {
      return;
    }
    // A disabled button would drop the keyboard's focus.
    this.backwards.forEach((it) => (it.ariaDisabled = String(this.index === 0)));
    this.forwards.forEach((it) => (it.ariaDisabled = String(this.index === furthest)));
    this.slider.valueAsNumber = this.index + 1;
    this.counter.textContent = `${this.index + 1} of ${last + 1}`;

    if (this.index === this.gate?.frontier) {
      this.narration.replaceChildren(this.gate.question());
      this.light(trace, step, null);
      this.boards.show(new Scene(trace, this.index - 1), step.boards);
      return;
    }
    const clash = this.index === last ? trace.clash : null;
    this.narrate(trace, step, clash);
    this.narration.append(...(this.gate?.remark(this.index) ?? []));
    this.light(trace, step, clash);
    this.boards.show(new Scene(trace, this.index), step.boards);
  }

  private light(trace: Trace, step: Step, clash: number[] | null): void {
    const side = (index: number, at: number): Light => ({
      marks: trace.steps[index]?.marks ?? [],
      className: SIDES[at] ?? "",
    });
    const lights = [
      ...(clash ?? []).map(side),
      { marks: step.marks, className: clash ? "second-side" : "" },
    ];
    this.listing.replaceChildren(...drawListing(trace.lines, lights));
    // Both sides of a clash must be in view, so the lines between them give way.
    if (clash && this.listing.scrollHeight > this.listing.clientHeight) {
      const lit = lights.flatMap((it) =>
        it.marks.slice(0, LINES_OF_A_SIDE).map(({ line }) => line),
      );
      const lines = trace.lines.filter((it) => lit.includes(it.number));
      this.listing.replaceChildren(...drawListing(lines.length > 0 ? lines : trace.lines, lights));
    }
    reveal(this.listing, this.listing.querySelector("mark"));
  }

  private narrate(trace: Trace, step: Step, clash: number[] | null): void {
    const phase = html(
      "span",
      { class: clash ? "phase failed" : "phase" },
      clash ? "Fails" : step.phase,
    );
    this.narration.replaceChildren(
      html("p", { class: "message" }, phase, " ", ...sentence(step.message)),
    );
    const side = (index: number, at: number): HTMLElement =>
      button(
        { class: SIDES[at] ?? "", title: "Go to this step" },
        () => {
          this.goTo(index);
          this.slider.focus();
        },
        html("b", {}, `Step ${index + 1}:`),
        " ",
        ...sentence(trace.steps[index]?.message ?? ""),
      );
    if (clash && clash.length > 0) {
      this.narration.append(html("div", { class: "clash" }, ...clash.map(side)));
    }
    if (clash && trace.report !== null) {
      this.narration.append(
        html("p", { class: "note" }, html("b", {}, "The editor says: "), ...sentence(trace.report)),
      );
    }
    if (trace.isCutShort && this.index === trace.steps.length - 1) {
      const note = clash
        ? "The steps that lead up to this error are too many to show."
        : "The solver went on, but no more steps are shown.";
      this.narration.append(html("p", { class: "note" }, note));
    }
  }
}

function control(name: string, shape: string, action: () => void): HTMLButtonElement {
  const icon = svg(
    "svg",
    { viewBox: "0 0 16 16", "aria-hidden": "true" },
    svg("path", { d: shape }),
  );
  return button({ "aria-label": name, title: name }, action, icon);
}
