// Practice: each step that has a question stays hidden until the student answers it, or gives up.

import { button, codeField, form, html, sentence } from "./dom";
import type { Engine } from "./engine";
import type { Gate, Stepper } from "./stepper/stepper";
import type { StepQuestion, Trace } from "./stepper/trace";

/** How a question ended: right at once, right after a hint or a mistake, or shown. */
type Outcome = "unaided" | "aided" | "shown";

const FORMS: Record<StepQuestion["answer"]["kind"], string> = {
  type: "a type",
  generalType: "a type, with any names for its variables",
  equation: "type = type, with new variables if needed",
  substitution: "variable <- type",
  set: "types, with commas between them",
};

export class Practice implements Gate {
  /** The form for the question at the frontier, which keeps what is typed while the student looks back. */
  private asking: { step: number; element: HTMLElement; field: HTMLElement } | undefined;

  /** `next` goes on to the next definition. The `outcomes` are by step. */
  constructor(
    private readonly engine: Engine,
    private readonly stepper: Stepper,
    private readonly trace: Trace,
    private readonly next: (() => void) | undefined,
    readonly outcomes = new Map<number, Outcome>(),
  ) {}

  get frontier(): number {
    const step = this.trace.steps.findIndex((it, at) => it.question && !this.outcomes.has(at));
    return step < 0 ? Infinity : step;
  }

  /** Whether another trace has the same questions, so that the answers so far still count. */
  asksTheSameAs(other: Trace): boolean {
    const questions = ({ steps }: Trace): string => JSON.stringify(steps.map((it) => it.question));
    return questions(this.trace) === questions(other);
  }

  question(): HTMLElement {
    const step = this.frontier;
    const question = this.trace.steps[step]?.question;
    if (this.asking?.step !== step && question) {
      this.asking = { step, ...this.formFor(step, question) };
    }
    const { element = html("div"), field } = this.asking ?? {};
    // The student who stepped here goes on typing. One who is in the editor or a list stays there.
    if (
      document.activeElement?.closest(".controls button") ||
      document.activeElement === document.body
    ) {
      queueMicrotask(() => field?.focus({ preventScroll: true }));
    }
    return element;
  }

  remark(index: number): HTMLElement[] {
    const outcome = this.outcomes.get(index);
    const remarks =
      outcome && outcome !== "shown" ? [html("p", { class: "ruling right" }, "Right.")] : [];
    if (index < this.trace.steps.length - 1) {
      return remarks;
    }
    const unaided = [...this.outcomes.values()].filter((it) => it === "unaided").length;
    const score =
      this.outcomes.size === 0
        ? "There is nothing to work out in this definition."
        : `You got ${unaided} of ${this.outcomes.size} right at the first try, with no hint.`;
    const again = (): void => {
      this.outcomes.clear();
      this.asking = undefined;
      this.stepper.show(this.trace, "start", this);
      this.stepper.focusNext();
    };
    const onward = this.next ? [button({}, this.next, "Next definition")] : [];
    const summary = html("span", {}, score);
    return [
      ...remarks,
      html("div", { class: "row score" }, summary, button({}, again, "Again"), ...onward),
    ];
  }

  private formFor(
    step: number,
    question: StepQuestion,
  ): { element: HTMLElement; field: HTMLElement } {
    const field = codeField({
      "aria-label": "Your answer",
      placeholder: FORMS[question.answer.kind],
    });
    const feedback = html("p", { class: "ruling", role: "status" });
    let outcome: Outcome = "unaided";
    const say = (tone: string, label: string, clause: string): void => {
      feedback.className = `ruling ${tone}`;
      feedback.replaceChildren(html("b", {}, label), " ", ...sentence(clause));
    };
    const reveal = (ending: Outcome): void => {
      this.outcomes.set(step, ending);
      this.stepper.show(this.trace, "same step", this);
      this.stepper.focusNext();
    };
    const check = async (): Promise<void> => {
      const attempt = { trace: this.trace, step, given: field.value };
      const { answer, failure } = await this.engine.ask({ kind: "judge", attempt });
      // The student may have gone to another definition meanwhile.
      if (!field.isConnected) {
        return;
      }
      if (answer?.kind === "right") {
        reveal(outcome);
      } else if (answer?.kind === "wrong") {
        outcome = "aided";
        say("wrong", "Not yet.", answer.reason);
      } else if (answer ?? failure) {
        say("unreadable", "Not checked.", answer?.reason ?? failure?.message ?? "");
      }
    };
    const hint = (): void => {
      outcome = "aided";
      say("hinted", "Hint:", question.hint);
      field.focus({ preventScroll: true });
    };
    const element = html(
      "div",
      { class: "question" },
      html(
        "p",
        { class: "message" },
        html("span", { class: "phase" }, "Your turn"),
        " ",
        ...sentence(question.prompt),
      ),
      form(
        { class: "row" },
        () => void check(),
        field,
        html("button", {}, "Check"),
        button({}, hint, "Hint"),
        button(
          {},
          () => {
            reveal("shown");
          },
          "Show answer",
        ),
      ),
      feedback,
    );
    return { element, field };
  }
}
