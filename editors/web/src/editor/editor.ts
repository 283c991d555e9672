// The CodeMirror editor, which knows no language: all that it shows comes from the engine.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { type Diagnostic, nextDiagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";

import { html, sentence } from "../dom";
import type { Edit, Overview, Place, Problem } from "../protocol";
import { type AskAt, assistance } from "./assistance";
import { decorations, overviewField, setOverview } from "./decorations";

/** For so long after Escape, Tab leaves the editor instead of indenting. */
const TAB_RELEASE_MS = 5000;

export interface Listener {
  ask: AskAt;
  onEdit(): void;
  onMove(): void;
}

export class Editor {
  private readonly view: EditorView;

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

  /** Starts on another text, with no history. */
  open(text: string, [open, close]: [string, string]): void {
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
        if (update.docChanged) {
          this.listener.onEdit();
        } else if (update.selectionSet) {
          this.listener.onMove();
        }
      }),
    ];
    this.view.setState(EditorState.create({ doc: text, extensions }));
  }

  /** The overview must be of the text as it now is. */
  show(overview: Overview): void {
    const diagnostics = setDiagnostics(
      this.view.state,
      overview.problems.map((it) => this.diagnostic(it)),
    );
    this.view.dispatch(diagnostics, { effects: setOverview.of(overview) });
  }

  /** Makes edits from the last overview, unless the text has changed since. */
  apply(edits: Edit[]): void {
    if (this.view.state.field(overviewField)) {
      this.view.dispatch({ changes: edits, scrollIntoView: true });
      this.view.focus();
    }
  }

  replaceText(insert: string): void {
    this.view.dispatch({ changes: { from: 0, to: this.view.state.doc.length, insert } });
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

  private diagnostic({ from, to, severity, code, message, fixes }: Problem): Diagnostic {
    return {
      from,
      to,
      message,
      severity: severity === "note" ? "info" : severity,
      source: code,
      renderMessage: () => html("span", {}, ...sentence(message)),
      actions: fixes.map((it) => ({
        name: it.title.replaceAll("`", ""),
        apply: () => {
          this.apply(it.edits);
        },
      })),
    };
  }

  private fixAtCursor(): boolean {
    const line = this.lineAt(this.cursor);
    const problems = this.view.state.field(overviewField)?.problems ?? [];
    const here = problems.filter(
      (it) => this.lineAt(it.from) <= line && line <= this.lineAt(it.to),
    );
    const [fix] = here.flatMap((it) => it.fixes);
    if (fix) {
      this.apply(fix.edits);
    }
    return true;
  }
}
