// Steps through the unification of two terms that the student types.

import { codeField, form, html, sentence } from "./dom";
import type { Engine } from "./engine";
import { Stepper } from "./stepper/stepper";

export class Unifier {
  readonly stepper = new Stepper();
  private readonly left = codeField({ "aria-label": "First term", value: "f x (g y)" });
  private readonly right = codeField({ "aria-label": "Second term", value: "f (g z) w" });
  private readonly complaint = html("p", { class: "ruling wrong", role: "alert" });
  private hasStarted = false;

  readonly element = html(
    "div",
    { class: "view" },
    form(
      { class: "row terms" },
      () => {
        void this.unify().then(() => {
          this.stepper.focusNext();
        });
      },
      this.left,
      "=",
      this.right,
      html("button", {}, "Unify them"),
    ),
    html(
      "p",
      { class: "remark" },
      ...sentence(
        "names that start with `u` to `z` are variables. Types such as `'a -> int list` work too",
      ),
    ),
    this.complaint,
    this.stepper.element,
  );

  constructor(private readonly engine: Engine) {}

  /** Shows the first example, unless something is shown already. */
  start(): void {
    if (!this.hasStarted) {
      this.hasStarted = true;
      void this.unify();
    }
  }

  private async unify(): Promise<void> {
    const terms: [string, string] = [this.left.value, this.right.value];
    const { answer, failure } = await this.engine.ask({ kind: "unify", terms });
    const refusal = answer && "refusal" in answer ? answer.refusal : failure?.message;
    if (refusal !== undefined) {
      this.complaint.replaceChildren(...sentence(refusal));
      this.stepper.showNothing("");
    } else if (answer && "trace" in answer) {
      this.complaint.replaceChildren();
      this.stepper.show(answer.trace, "start");
    }
  }
}
