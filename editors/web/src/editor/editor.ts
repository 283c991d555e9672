// The CodeMirror editor, which knows no language: all that it shows comes from the engine.

import {
  defaultKeymap,
  history,
  historyKeymap,
  indentWithTab,
  isolateHistory,
  undo,
} from "@codemirror/commands";
import { type Diagnostic, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, Transaction } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";

import { html } from "../dom";
import { fixButtons, problemWords } from "../problems";
import type { Edit, Overview, Place, Problem } from "../protocol";
import { difference } from "../work/merge";
import { type AskAt, assistance, hideTooltips, showBesideCursor } from "./assistance";
import { decorations, overviewField, setOverview } from "./decorations";

/** For so long after Escape, Tab leaves the editor instead of indenting. */
const TAB_RELEASE_MS = 5000;

export interface Listener {
  ask: AskAt;
  /** The reader has changed the text. */
  onEdit(): void;
  onMove(): void;
}

export class Editor {
  private readonly view: EditorView;
  /** The state of each file that has been open, so that Undo still works on coming back to it. */
  private readonly states = new Map<string, EditorState>();
  private file: string | undefined;
  /** The state in which a fix was asked for, before its overview had arrived. */
  private awaitingFix: EditorState | undefined;

  constructor(
    parent: HTMLElement,
    private readonly listener: Listener,
  ) {
    this.view = new EditorView({ parent });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  get cursor(): number {
    return this.view.state.selection.main.head;
  }

  /** Shows another text. That of a `file` keeps its history from the last time that it was open. */
  open(file: string | undefined, text: string, comment: [string, string]): void {
    if (this.file !== undefined) {
      this.states.set(this.file, this.view.state);
    }
    this.file = file;
    const earlier = file === undefined ? undefined : this.states.get(file);
    this.view.setState(earlier ?? this.newState(text, comment));
    this.follow(text);
  }

  /** Takes over a text that was written elsewhere. Undo passes over that change. */
  follow(text: string): void {
    if (text !== this.text) {
      const annotations = [Transaction.remote.of(true), Transaction.addToHistory.of(false)];
      this.view.dispatch({ changes: difference(this.text, text), annotations });
    }
  }

  private newState(text: string, [open, close]: [string, string]): EditorState {
    const commentTokens = close === "" ? { line: open } : { block: { open, close } };
    const extensions = [
      lineNumbers(),
      highlightActiveLine(),
      highlightSpecialChars(),
      history(),
      placeholder("Write a program here."),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorState.languageData.of(() => [{ commentTokens }]),
      overviewField,
      decorations,
      assistance(this.listener.ask),
      keymap.of([
        { key: "F8", run: nextDiagnostic },
        { key: "Mod-.", run: () => this.fixAtCursor(), preventDefault: true },
        ...defaultKeymap,
        ...historyKeymap,
        indentWithTab,
      ]),
      // Escape frees Tab even when it also closes a tooltip or cancels a completion.
      EditorView.domEventObservers({
        keydown: (event, view) => {
          if (event.key === "Escape") {
            view.setTabFocusMode(TAB_RELEASE_MS);
          }
        },
      }),
      EditorView.updateListener.of((update) => {
        if (update.transactions.some((it) => it.docChanged && !it.annotation(Transaction.remote))) {
          this.listener.onEdit();
        } else if (update.selectionSet) {
          this.listener.onMove();
        }
      }),
    ];
    return EditorState.create({ doc: text, extensions });
  }

  /** The overview must be of the text as it now is. */
  show(overview: Overview): void {
    const diagnostics = setDiagnostics(
      this.view.state,
      overview.problems.map((it) => this.diagnostic(it)),
    );
    this.view.dispatch(diagnostics, { effects: setOverview.of(overview) });
    const asked = this.awaitingFix;
    this.awaitingFix = undefined;
    if (asked?.doc === this.view.state.doc && asked.selection.eq(this.view.state.selection)) {
      this.fixAtCursor();
    }
  }

  /** Makes edits from the last overview, unless the text has changed since. */
  apply(edits: Edit[]): void {
    if (this.view.state.field(overviewField)) {
      this.change(edits);
      this.view.focus();
    }
  }

  replaceText(insert: string): void {
    this.change([{ from: 0, to: this.view.state.doc.length, insert }]);
  }

  undo(): void {
    undo(this.view);
  }

  /** Makes a change that is undone by itself, however soon it follows the reader's typing. */
  private change(changes: Edit[]): void {
    this.view.dispatch({ changes, scrollIntoView: true, annotations: isolateHistory.of("full") });
  }

  select({ from, to }: Place): void {
    const { length } = this.view.state.doc;
    this.view.dispatch({
      selection: { anchor: Math.min(to, length), head: Math.min(from, length) },
      scrollIntoView: true,
    });
  }

  focus(): void {
    this.view.focus();
  }

  lineAt(offset: number): number {
    return this.view.state.doc.lineAt(offset).number;
  }

  private diagnostic(problem: Problem): Diagnostic {
    const { from, to, severity, code, message } = problem;
    return {
      from,
      to,
      message,
      severity: severity === "note" ? "info" : severity,
      source: code,
      renderMessage: () => this.advice(problem),
    };
  }

  private advice(problem: Problem, ...more: HTMLElement[]): HTMLElement {
    const buttons = fixButtons(problem, (edits) => {
      this.apply(edits);
    });
    return html("div", { class: "advice" }, ...problemWords(problem), ...more, ...buttons);
  }

  /** Takes the preferred fix of the problem at the cursor. Other fixes are only offered. */
  private fixAtCursor(): boolean {
    const overview = this.view.state.field(overviewField);
    if (!overview || overview.awaitsFixes) {
      this.awaitingFix = this.view.state;
      return true;
    }
    const problem = this.problemAtCursor(overview.problems);
    const [first] = problem?.fixes ?? [];
    if (first?.preferred) {
      this.apply(first.edits);
      return true;
    }
    const remark = (text: string): HTMLElement => html("p", { class: "remark" }, text);
    const tooltip = problem
      ? this.advice(
          problem,
          remark(
            first ? "No fix is certain, but one of these may do." : "There is no fix for this.",
          ),
        )
      : remark("There is no problem on this line.");
    tooltip.classList.add("hover");
    tooltip.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") {
        hideTooltips(this.view);
        this.focus();
      }
    });
    showBesideCursor(this.view, tooltip);
    // A tooltip can take the focus only once it has been placed.
    requestAnimationFrame(() => tooltip.querySelector("button")?.focus());
    return true;
  }

  /** The problem that is selected, or else the nearest one on the cursor's line. */
  private problemAtCursor(problems: Problem[]): Problem | undefined {
    const { from, to, head } = this.view.state.selection.main;
    const line = this.lineAt(head);
    const here = problems.filter(
      (it) => this.lineAt(it.from) <= line && line <= this.lineAt(it.to),
    );
    const distance = (it: Problem): number =>
      it.from === from && it.to === to ? -1 : Math.max(0, it.from - head, head - it.to);
    return here.sort((a, b) => distance(a) - distance(b))[0];
  }
}
