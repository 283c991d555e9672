// Short names for the contexts of a derivation, so that its judgements stay narrow.

import type { Derivation, Judgement } from "../stepper/trace";

/** A context, as an earlier one and what it adds to that. */
export interface Extension {
  number: number;
  parent: number;
  added: string[];
}

export class Contexts {
  /** Context 0 holds the names from outside the definition, and is not among these. */
  readonly extensions: Extension[] = [];
  private readonly known: number[][] = [[]];

  constructor(private readonly derivation: Derivation) {
    derivation.roots.forEach((it) => {
      this.visit(it, 0);
    });
  }

  numberOf({ context }: Judgement): number {
    return this.known.findIndex((it) => it.join() === context.join());
  }

  private visit(judgement: Judgement, outer: number): void {
    const { context, premises } = judgement;
    if (this.numberOf(judgement) < 0) {
      const parent = this.known[outer]?.every((it) => context.includes(it)) ? outer : 0;
      const added = context
        .filter((it) => !this.known[parent]?.includes(it))
        .map((it) => this.derivation.assumptions[it] ?? "");
      this.extensions.push({ number: this.known.length, parent, added });
      this.known.push(context);
    }
    premises.forEach((it) => {
      this.visit(it, this.numberOf(judgement));
    });
  }
}
