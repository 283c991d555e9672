// The solver's record of one definition, as `surmise-ide` gives it. Numbers index the lists.
// The page hands a trace back to have an answer judged, with the fields that only the engine reads.

export interface Trace {
  /** The definition's code, and any other line that a step points at. */
  lines: Line[];
  boards: Board[];
  cells: Cell[];
  steps: Step[];
  /** If the last step is a failure, the earlier steps that cannot both hold. */
  clash: number[] | null;
  /** The error that the editor shows for the failure, unless it is the last step's message. */
  report: string | null;
  isCutShort: boolean;
  /** The proof of the definition's type, where the language has one. An older server sends none. */
  derivation?: Derivation | null;
}

export interface Derivation {
  /** Names with their types, such as `x : int`. */
  assumptions: string[];
  roots: Judgement[];
}

export interface Judgement {
  /** The assumptions that are in scope. */
  context: number[];
  subject: string;
  type: string;
  rule: string;
  premises: Judgement[];
}

/** What a student is asked in place of a step. The prompt and the hint are prose. */
export interface StepQuestion {
  prompt: string;
  hint: string;
  answer: { kind: "type" | "generalType" | "equation" | "substitution" | "set" };
}

export interface Line {
  /** Counted from 1. */
  number: number;
  text: string;
}

export interface Board {
  title: string;
  /** A list has a row for each cell that has a look. A graph has every cell, below its parents. */
  layout: "list" | "graph";
}

export interface Cell {
  board: number;
  label: string;
  parents: number[];
}

export interface Step {
  phase: string;
  /** Prose, with code in backticks. */
  message: string;
  /** The code that gave rise to it. */
  marks: Mark[];
  /** Those that are in view. */
  boards: number[];
  changes: Look[];
  /** The cells that it is about. */
  focus: number[];
  question?: StepQuestion | null;
}

export interface Mark {
  /** A line's `number`. */
  line: number;
  /** In UTF-16 units. */
  from: number;
  to: number;
}

/** How a cell looks from a step on. */
export interface Look {
  cell: number;
  text: string;
  /** For a set, all that it could hold. */
  members: { name: string; isLeft: boolean }[];
  tone: "open" | "settled" | "ruled-out" | "failed";
}

/** What the boards show after one step. */
export class Scene {
  readonly looks = new Map<number, Look>();
  private readonly earlier = new Map<number, Look>();

  constructor(
    readonly trace: Trace,
    private readonly index: number,
  ) {
    for (const [at, step] of trace.steps.slice(0, index + 1).entries()) {
      for (const look of step.changes) {
        this.looks.set(look.cell, look);
        if (at < index) {
          this.earlier.set(look.cell, look);
        }
      }
    }
  }

  cellsOf(board: number): number[] {
    return this.trace.cells.flatMap((cell, id) => (cell.board === board ? [id] : []));
  }

  /** The classes that style a cell. */
  classesOf(cell: number): string {
    const classes: string[] = [this.looks.get(cell)?.tone ?? "unseen"];
    if (this.trace.steps[this.index]?.focus.includes(cell)) {
      classes.push("focus");
    } else if (this.earlier.has(cell) && this.earlier.get(cell) !== this.looks.get(cell)) {
      classes.push("changed");
    }
    return classes.join(" ");
  }

  /** The class that styles a member of a cell's set. */
  classOfMember(cell: number, member: number): string {
    if (this.looks.get(cell)?.members[member]?.isLeft) {
      return "left";
    }
    return this.earlier.get(cell)?.members[member]?.isLeft ? "gone just-gone" : "gone";
  }
}
