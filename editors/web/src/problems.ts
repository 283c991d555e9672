// Problems with their fixes, as the list under the editor and the tooltips show them.

import { button, html, prose, sentence } from "./dom";
import type { Edit, Place, Problem } from "./protocol";

const MAX_LISTED = 100;

/** What the list needs of the editor. */
export interface Target {
  lineAt(offset: number): number;
  select(place: Place): void;
  focus(): void;
  apply(edits: Edit[]): void;
}

/** The fact, the rule and the hint, each as a paragraph. */
export function problemWords({
  message,
  fact,
  rule,
  hint,
}: Problem): [HTMLElement, ...HTMLElement[]] {
  const labelled = (label: string, text: string | null | undefined): HTMLElement[] =>
    text ? [html("p", { class: "part" }, html("b", {}, `${label}: `), ...sentence(text))] : [];
  return [
    html("p", {}, ...sentence(fact ?? message)),
    ...labelled("Rule", rule),
    ...labelled("Hint", hint),
  ];
}

/** The preferred fix stands out. The others are only possible, and their titles say so. */
export function fixButtons({ fixes }: Problem, apply: (edits: Edit[]) => void): HTMLElement[] {
  return fixes.map((it) =>
    button(
      { class: it.preferred ? "fix preferred" : "fix" },
      () => {
        apply(it.edits);
      },
      ...prose(it.title),
    ),
  );
}

export function problemRows(problems: Problem[], editor: Target): HTMLElement[] {
  const link = (place: Place): HTMLElement =>
    button(
      { class: "place" },
      () => {
        editor.select(place);
        editor.focus();
      },
      `Line ${editor.lineAt(place.from)}`,
    );
  const row = (problem: Problem): HTMLElement => {
    const [fact, ...parts] = problemWords(problem);
    fact.prepend(link(problem), " ");
    fact.append(" ", html("small", {}, `${problem.severity}: ${problem.code}`));
    return html(
      "li",
      { class: problem.severity },
      fact,
      ...problem.related.map((it) =>
        html("p", { class: "related" }, link(it), " ", ...sentence(it.message)),
      ),
      ...parts,
      ...fixButtons(problem, (edits) => {
        editor.apply(edits);
      }),
    );
  };
  const rows = problems.slice(0, MAX_LISTED).map(row);
  if (problems.length > MAX_LISTED) {
    rows.push(html("li", {}, `And ${problems.length - MAX_LISTED} more.`));
  }
  return rows.length > 0 ? rows : [html("li", { class: "clean" }, "No problems.")];
}
