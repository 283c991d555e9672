// What the editor asks about one place: hovers, completions and signatures.

import {
  acceptCompletion,
  autocompletion,
  currentCompletions,
  selectedCompletionIndex,
  setSelectedCompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { type EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  closeHoverTooltips,
  EditorView,
  hoverTooltip,
  keymap,
  showTooltip,
  type Tooltip,
} from "@codemirror/view";

import { html, prose } from "../dom";
import type { Answers } from "../protocol";

export type AskAt = <K extends "hover" | "completion" | "signature">(
  kind: K,
  state: EditorState,
  offset: number,
) => Promise<Answers[K] | undefined>;

export function assistance(ask: AskAt): Extension {
  return [
    hoverTooltip(
      (view, offset, side) => hover(ask, view.state, side < 0 ? Math.max(0, offset - 1) : offset),
      { hideOnChange: true },
    ),
    autocompletion({
      override: [(context) => complete(ask, context)],
      icons: false,
      // Enter takes only a completion that was chosen, and otherwise starts a new line.
      selectOnOpen: false,
      interactionDelay: 0,
    }),
    cursorTooltip,
    keymap.of([
      {
        key: "Mod-i",
        preventDefault: true,
        run: (view) => showAtCursor(view, hover(ask, view.state, view.state.selection.main.head)),
      },
      { key: "Escape", run: hideTooltips },
      { key: "Tab", run: acceptChosenOrFirst },
    ]),
    EditorView.updateListener.of(({ view, state, transactions }) => {
      if (transactions.some((it) => it.isUserEvent("input.type"))) {
        showAtCursor(view, signature(ask, state));
      }
    }),
  ];
}

function acceptChosenOrFirst(view: EditorView): boolean {
  if (currentCompletions(view.state).length > 0 && selectedCompletionIndex(view.state) === null) {
    view.dispatch({ effects: setSelectedCompletion(0) });
  }
  return acceptCompletion(view);
}

async function hover(ask: AskAt, state: EditorState, offset: number): Promise<Tooltip | null> {
  const answer = await ask("hover", state, offset);
  if (!answer) {
    return null;
  }
  const [heading = "", ...blocks] = answer.text.split("\n\n");
  const dom = html(
    "div",
    { class: "hover" },
    html("pre", {}, heading),
    ...blocks.map((it) => html("p", {}, ...prose(it))),
  );
  return { pos: answer.from, end: answer.to, create: () => ({ dom }) };
}

async function complete(ask: AskAt, context: CompletionContext): Promise<CompletionResult | null> {
  if (!context.explicit && !context.matchBefore(/[\p{L}_.$]\p{N}*/u)) {
    return null;
  }
  // The engine drops a question about an older text. CodeMirror asks again only if it gave it up too.
  context.addEventListener("abort", () => undefined, { onDocChange: true });
  const answer = await ask("completion", context.state, context.pos);
  const options = answer?.candidates.map(({ name, kind, type }) => ({
    label: name,
    detail: type ?? kind,
  }));
  return answer && options ? { from: answer.from, to: answer.to, options } : null;
}

async function signature(ask: AskAt, state: EditorState): Promise<Tooltip | null> {
  const { head } = state.selection.main;
  const answer = await ask("signature", state, head);
  if (!answer) {
    return null;
  }
  const label = html("pre", {}, answer.before, html("b", {}, answer.active), answer.after);
  return {
    pos: head,
    above: true,
    create: () => ({ dom: html("div", { class: "hover signature" }, label) }),
  };
}

const setTooltip = StateEffect.define<Tooltip | null>();

/** A tooltip that lasts until the cursor moves. */
const cursorTooltip = StateField.define<Tooltip | null>({
  create: () => null,
  update(tooltip, transaction) {
    const effect = transaction.effects.find((it) => it.is(setTooltip));
    if (effect) {
      return effect.value;
    }
    return transaction.docChanged || transaction.selection ? null : tooltip;
  },
  provide: (field) => showTooltip.from(field),
});

function showAtCursor(view: EditorView, pending: Promise<Tooltip | null>): boolean {
  const { doc, selection } = view.state;
  void pending.then((tooltip) => {
    if (tooltip && view.state.doc === doc && view.state.selection.eq(selection)) {
      view.dispatch({ effects: setTooltip.of(tooltip) });
    }
  });
  return true;
}

/** Shows an element at the cursor, in place of any other tooltip. */
export function showBesideCursor(view: EditorView, dom: HTMLElement): void {
  const tooltip = { pos: view.state.selection.main.head, create: () => ({ dom }) };
  view.dispatch({ effects: [closeHoverTooltips, setTooltip.of(tooltip)] });
}

export function hideTooltips(view: EditorView): boolean {
  view.dispatch({ effects: [closeHoverTooltips, setTooltip.of(null)] });
  return false;
}
