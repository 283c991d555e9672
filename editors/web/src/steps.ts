// The pane beside the editor. It follows the definition at the cursor, in one of four views.

import { DerivationView } from "./derivation/view";
import { button, html, part } from "./dom";
import type { Engine } from "./engine";
import { Practice } from "./practice";
import { isForTyping } from "./presenting";
import type { Definition, Program } from "./protocol";
import { Stepper } from "./stepper/stepper";
import type { Trace } from "./stepper/trace";
import { Unifier } from "./unifier";

const MODES = {
  steps: ["Steps", "Watch inference one step at a time"],
  practice: ["Practice", "Work each step out yourself"],
  tree: ["Tree", "The typing derivation, in OCaml and WAXT"],
  unify: ["Unify", "Unify two terms of your own"],
} as const;

export type Mode = keyof typeof MODES;

export class StepsPane {
  private readonly picker = part("definition", HTMLSelectElement);
  private readonly holder = html("div", { class: "view" });
  private readonly stepper = new Stepper();
  private readonly tree = new DerivationView();
  private readonly unifier: Unifier;
  private mode: Mode = "steps";
  private program: Program | undefined;
  private definitions: Definition[] = [];
  /** The index of the definition that is shown, with its trace or with why it has none. */
  private shown: { index: number | undefined; trace: Trace | string } = {
    index: undefined,
    trace: "",
  };
  private practice: Practice | undefined;
  private latestQuestion = 0;

  constructor(
    private readonly engine: Engine,
    private readonly onPick: (definition: Definition) => void,
  ) {
    this.unifier = new Unifier(engine);
    part("steps", HTMLElement).append(this.holder);
    for (const [mode, [label, title]] of Object.entries(MODES)) {
      const choose = (): void => {
        this.startIn(mode as Mode);
      };
      part("modes", HTMLElement).append(button({ value: mode, title }, choose, label));
    }
    this.picker.addEventListener("change", () => {
      this.pick(this.picker.selectedIndex);
    });
    document.addEventListener("keydown", (event) => {
      if (!isForTyping(event) && this.mode !== "tree") {
        (this.mode === "unify" ? this.unifier.stepper : this.stepper).handleKey(event);
      }
    });
  }

  get isPractising(): boolean {
    return this.mode === "practice";
  }

  /** Where the definition that is shown starts. */
  get definitionStart(): number {
    return this.definitions[this.picker.selectedIndex]?.from ?? 0;
  }

  startIn(mode: Mode): void {
    this.mode = mode;
    document.body.dataset.mode = mode;
    for (const it of part("modes", HTMLElement).querySelectorAll("button")) {
      it.ariaPressed = String(it.value === mode);
    }
    const views = {
      steps: this.stepper,
      practice: this.stepper,
      tree: this.tree,
      unify: this.unifier,
    };
    this.holder.replaceChildren(views[mode].element);
    this.draw("start");
  }

  /** Drops what is shown of the last program. */
  forget(): void {
    this.latestQuestion++;
    this.definitions = [];
    this.picker.replaceChildren();
    this.shown = { index: undefined, trace: "Checking…" };
    this.practice = undefined;
    this.draw("start");
  }

  async update(program: Program, definitions: Definition[], cursor: number): Promise<void> {
    this.program = program;
    this.definitions = definitions;
    this.picker.replaceChildren(
      ...definitions.map((it) => html("option", {}, it.excerpt.replace(/^`+|`+$/g, ""))),
    );
    await this.load(this.definitionAt(cursor));
  }

  follow(cursor: number): void {
    if (this.definitions.length > 0 && this.definitionAt(cursor) !== this.picker.selectedIndex) {
      void this.load(this.definitionAt(cursor));
    }
  }

  private pick(index: number): void {
    const definition = this.definitions[index];
    if (definition) {
      void this.load(index);
      this.onPick(definition);
    }
  }

  /** The definition on the cursor's line, or else the next: a comment belongs to what follows it. */
  private definitionAt(cursor: number): number {
    const last = this.definitions.findLastIndex((it) => it.from <= cursor);
    const end = this.definitions[last]?.to ?? 0;
    const isPast = last < 0 || this.program?.text.slice(end, cursor).includes("\n");
    return Math.min(isPast ? last + 1 : last, Math.max(0, this.definitions.length - 1));
  }

  private async load(index: number): Promise<void> {
    const { program } = this;
    const definition = this.definitions[index];
    const question = ++this.latestQuestion;
    this.picker.selectedIndex = index;
    let trace: Trace | string = "There is no definition to step through.";
    if (program && definition) {
      const reply = await this.engine.ask({ kind: "trace", program, offset: definition.from });
      if (question !== this.latestQuestion || Object.keys(reply).length === 0) {
        return;
      }
      trace = reply.answer ?? `No steps: ${reply.failure?.message ?? "the solver took none"}.`;
    }
    const from = index === this.shown.index ? "same step" : "start";
    this.shown = { index, trace };
    this.draw(from);
  }

  private draw(from: "start" | "same step"): void {
    const { trace, index = 0 } = this.shown;
    if (this.mode === "unify") {
      this.unifier.start();
    } else if (this.mode === "tree") {
      this.tree.show(trace, this.program?.language ?? "");
    } else if (typeof trace === "string") {
      this.stepper.showNothing(trace);
    } else if (this.mode === "steps") {
      this.stepper.show(trace, from);
    } else {
      const next = (): void => {
        this.pick(index + 1);
        this.stepper.focusNext();
      };
      const isSame = this.practice?.asksTheSameAs(trace) ?? false;
      const solved = isSame ? this.practice?.outcomes : undefined;
      const onward = index + 1 < this.definitions.length ? next : undefined;
      this.practice = new Practice(this.engine, this.stepper, trace, onward, solved);
      this.stepper.show(trace, isSame ? from : "start", this.practice);
    }
  }
}
