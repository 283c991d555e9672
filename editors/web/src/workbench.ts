// One program in the editor, kept in step with its problems and with the stepper.

import { html, onClick, part } from "./dom";
import { Editor } from "./editor/editor";
import type { Engine } from "./engine";
import { problemRows } from "./problems";
import type { Catalogue, Failure, Overview, Program, Settings } from "./protocol";
import { StepsPane } from "./steps";

/** A program with more of either is first shown without its fixes, which take the longest. */
const FEW_PROBLEMS = 3;
const FEW_CHARACTERS = 3_000;

export class Workbench {
  readonly editor: Editor;
  readonly steps: StepsPane;
  private language = "";
  private settings: Settings = {};
  private overview: Overview | undefined;
  /** Counts changes, so that an answer about an older program is dropped. */
  private revision = 0;

  /** `onEdit` is called when the reader has changed the text. */
  constructor(
    private readonly engine: Engine,
    private readonly catalogue: Catalogue,
    onEdit: () => void,
  ) {
    this.editor = new Editor(part("editor", HTMLElement), {
      ask: async (kind, state, offset) => {
        // A hover would give away what practice asks for.
        if (this.steps.isPractising && kind !== "completion") {
          return undefined;
        }
        const program = { ...this.program, text: state.doc.toString() };
        return (await engine.ask({ kind, program, offset })).answer;
      },
      onEdit: () => {
        onEdit();
        void this.analyse();
      },
      onMove: () => {
        this.steps.follow(this.editor.cursor);
      },
    });
    this.steps = new StepsPane(engine, ({ from }) => {
      this.editor.select({ from, to: from });
    });
    onClick("annotate", () => {
      this.editor.apply(this.overview?.annotations ?? []);
    });
    onClick("undo", () => {
      this.editor.undo();
    });
  }

  get program(): Program {
    return { language: this.language, text: this.editor.text, settings: this.settings };
  }

  /** Shows another program. `file` is its name, unless it came from a link. */
  open(file: string | undefined, { language, text, settings }: Program): void {
    this.language = language;
    this.settings = settings;
    this.overview = undefined;
    this.steps.forget();
    const comment = this.catalogue.languages.find((it) => it.id === language)?.comment;
    this.editor.open(file, text, comment ?? ["", ""]);
    part("problems", HTMLElement).replaceChildren(html("li", {}, "Checking…"));
    void this.analyse();
  }

  /** Takes over a text or settings that were changed outside the editor. */
  follow(text: string, settings: Settings): void {
    if (text !== this.editor.text || JSON.stringify(settings) !== JSON.stringify(this.settings)) {
      this.settings = settings;
      this.editor.follow(text);
      void this.analyse();
    }
  }

  private async analyse(): Promise<void> {
    const { program } = this;
    const revision = ++this.revision;
    document.body.ariaBusy = "true";
    const isLatest = (): boolean => revision === this.revision;
    const isSlow =
      program.text.length > FEW_CHARACTERS || (this.overview?.problems.length ?? 0) > FEW_PROBLEMS;
    const { answer, failure } = await this.engine.ask({
      kind: isSlow ? "sketch" : "overview",
      program,
    });
    const first = failure ? overviewOf(failure) : answer;
    if (!first || !isLatest()) {
      return;
    }
    const awaitsFixes = isSlow && !failure && first.problems.length > 0;
    this.show({ ...first, awaitsFixes });
    // Showing an overview takes any fix that was waiting for it, which changes the program.
    if (isLatest()) {
      await this.steps.update(program, first.definitions, this.editor.cursor);
    }
    if (awaitsFixes && isLatest()) {
      const whole = await this.engine.ask({ kind: "overview", program });
      if (isLatest()) {
        this.show(whole.answer ?? first);
      }
    }
    if (isLatest()) {
      document.body.ariaBusy = "false";
    }
  }

  private show(overview: Overview): void {
    this.overview = overview;
    part("annotate", HTMLButtonElement).disabled = overview.annotations.length === 0;
    part("problems", HTMLElement).replaceChildren(...problemRows(overview.problems, this.editor));
    this.editor.show(overview);
  }
}

function overviewOf(failure: Failure): Overview {
  const problem = {
    ...failure,
    from: 0,
    to: 0,
    severity: "error" as const,
    related: [],
    fixes: [],
  };
  return { problems: [problem], hints: [], colours: [], definitions: [], annotations: [] };
}
