// Colours and hints. They move with the text until the next overview replaces them.

import { isolateHistory } from "@codemirror/commands";
import { type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";

import { html } from "../dom";
import type { Hint, Overview } from "../protocol";

export const setOverview = StateEffect.define<Overview>();

/** The overview of the text as it now is, if that has arrived. */
export const overviewField = StateField.define<Overview | undefined>({
  create: () => undefined,
  update: (overview, transaction) =>
    transaction.effects.find((it) => it.is(setOverview))?.value ??
    (transaction.docChanged ? undefined : overview),
});

class HintWidget extends WidgetType {
  constructor(private readonly hint: Hint) {
    super();
  }

  override eq(other: HintWidget): boolean {
    return JSON.stringify(other.hint) === JSON.stringify(this.hint);
  }

  toDOM(view: EditorView): HTMLElement {
    const { text, whole, edits } = this.hint;
    const title = whole ?? (edits.length > 0 ? "Double-click to write it in" : "");
    const label = html("span", { class: "hint", title }, text);
    label.addEventListener("dblclick", () => {
      if (view.state.field(overviewField)) {
        view.dispatch({ changes: edits, annotations: isolateHistory.of("full") });
      }
    });
    return label;
  }
}

function decorate({ colours, hints }: Overview): DecorationSet {
  const ranges: Range<Decoration>[] = [
    ...colours.map((it) => Decoration.mark({ class: `colour-${it.kind}` }).range(it.from, it.to)),
    ...hints.map((it) =>
      Decoration.widget({ widget: new HintWidget(it), side: 1 }).range(it.offset),
    ),
  ];
  return Decoration.set(ranges, true);
}

export const decorations = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(current, transaction) {
    const overview = transaction.effects.find((it) => it.is(setOverview))?.value;
    return overview ? decorate(overview) : current.map(transaction.changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});
