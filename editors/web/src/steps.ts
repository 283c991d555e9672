// The pane with the stepper, which follows the definition at the cursor.

import { html, part } from "./dom";
import type { Engine } from "./engine";
import type { Definition, Program } from "./protocol";
import { Stepper } from "./stepper/stepper";

export class StepsPane {
  private readonly picker = part("definition", HTMLSelectElement);
  private readonly stepper = new Stepper();
  private program: Program | undefined;
  private definitions: Definition[] = [];
  private shown: number | undefined;
  private latestQuestion = 0;

  constructor(
    private readonly engine: Engine,
    onPick: (definition: Definition) => void,
  ) {
    part("steps", HTMLElement).append(this.stepper.element);
    this.picker.addEventListener("change", () => {
      const definition = this.definitions[this.picker.selectedIndex];
      if (definition) {
        void this.load(this.picker.selectedIndex);
        onPick(definition);
      }
    });
    document.addEventListener("keydown", (event) => {
      const hasOwnKeys =
        event.target instanceof Element && event.target.closest(".cm-editor, select, dialog");
      if (!hasOwnKeys) {
        this.stepper.handleKey(event);
      }
    });
  }

  /** The next trace starts from its first step. */
  forget(): void {
    this.shown = undefined;
    this.definitions = [];
  }

  async update(program: Program, definitions: Definition[], cursor: number): Promise<void> {
    [this.program, this.definitions] = [program, definitions];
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

  /** The last that starts before the cursor, or else the first. */
  private definitionAt(cursor: number): number {
    return Math.max(
      0,
      this.definitions.findLastIndex((it) => it.from <= cursor),
    );
  }

  private async load(index: number): Promise<void> {
    const [program, definition, question] = [
      this.program,
      this.definitions[index],
      ++this.latestQuestion,
    ];
    this.picker.selectedIndex = index;
    if (!program || !definition) {
      this.shown = undefined;
      this.stepper.showNothing("There is no definition to step through.");
      return;
    }
    const { answer, failure } = await this.engine.ask({
      kind: "trace",
      program,
      offset: definition.from,
    });
    if (question !== this.latestQuestion) {
      return;
    }
    if (answer) {
      this.stepper.show(answer, index === this.shown ? "same step" : "start");
    } else {
      this.stepper.showNothing(
        failure ? `No steps: ${failure.message}.` : "The solver has nothing to do here.",
      );
    }
    this.shown = index;
  }
}
