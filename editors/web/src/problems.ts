// The list of problems under the editor, each with its repairs.

import { button, html, prose, sentence } from "./dom";
import type { Editor } from "./editor/editor";
import type { Place, Problem } from "./protocol";

const MAX_LISTED = 100;

export function problemRows(problems: Problem[], editor: Editor): HTMLElement[] {
  const link = (place: Place): HTMLElement =>
    button(
      { class: "place" },
      () => {
        editor.select(place);
        editor.focus();
      },
      `Line ${editor.lineAt(place.from)}`,
    );
  const row = (problem: Problem): HTMLElement =>
    html(
      "li",
      { class: problem.severity },
      html(
        "p",
        {},
        link(problem),
        " ",
        ...sentence(problem.message),
        " ",
        html("small", {}, `${problem.severity}: ${problem.code}`),
      ),
      ...problem.related.map((it) =>
        html("p", { class: "related" }, link(it), " ", ...sentence(it.message)),
      ),
      ...problem.fixes.map((it) =>
        button(
          { class: "fix" },
          () => {
            editor.apply(it.edits);
          },
          ...prose(it.title),
        ),
      ),
    );
  const rows = problems.slice(0, MAX_LISTED).map(row);
  if (problems.length > MAX_LISTED) {
    rows.push(html("li", {}, `And ${problems.length - MAX_LISTED} more.`));
  }
  return rows.length > 0 ? rows : [html("li", { class: "clean" }, "No problems.")];
}
