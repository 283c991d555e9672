// The programs that the page comes with, and the names that a file can have.

import grades from "../../../../docs/examples/grades.gaz";
import collatz from "../../../../docs/examples/collatz.shol";
import matrices from "../../../../docs/examples/matrices.ml";
import shapes from "../../../../docs/examples/shapes.hulk";
import statistics from "../../../../docs/examples/statistics.waxt";
import words from "../../../../docs/examples/words.ml";
import gazpreaExercises from "../../exercises/exercises.gaz";
import hulkExercises from "../../exercises/exercises.hulk";
import ocamlExercises from "../../exercises/exercises.ml";
import sholExercises from "../../exercises/exercises.shol";
import waxtExercises from "../../exercises/exercises.waxt";
import bounds from "../../lessons/bounds.hulk";
import equations from "../../lessons/equations.waxt";
import promotion from "../../lessons/promotion.gaz";
import sets from "../../lessons/sets.shol";
import unification from "../../lessons/unification.ml";

export interface Language {
  id: string;
  title: string;
  /** The first is the usual one. */
  extensions: [string, ...string[]];
}

export const LANGUAGES: Language[] = [
  { id: "ocaml", title: "OCaml", extensions: [".ml"] },
  { id: "hulk", title: "HULK", extensions: [".hulk"] },
  { id: "gazprea", title: "Gazprea", extensions: [".gaz", ".gazprea"] },
  { id: "shol", title: "Shol", extensions: [".shol"] },
  { id: "waxt", title: "WAXT", extensions: [".waxt"] },
];

export const FIRST_FILE = "unification.ml";

/** The text of each sample, by its name. The reader's changes to one are kept under that name. */
export const SAMPLES = new Map(
  Object.entries({
    [FIRST_FILE]: unification,
    "exercises.ml": ocamlExercises,
    "words.ml": words,
    "matrices.ml": matrices,
    "mine.ml": "",
    "bounds.hulk": bounds,
    "exercises.hulk": hulkExercises,
    "shapes.hulk": shapes,
    "mine.hulk": "",
    "promotion.gaz": promotion,
    "exercises.gaz": gazpreaExercises,
    "grades.gaz": grades,
    "mine.gaz": "",
    "sets.shol": sets,
    "exercises.shol": sholExercises,
    "collatz.shol": collatz,
    "mine.shol": "",
    "equations.waxt": equations,
    "exercises.waxt": waxtExercises,
    "statistics.waxt": statistics,
    "mine.waxt": "",
  }).map(([name, text]) => [name, withPlainLineEnds(text)]),
);

/** Whether the file opens in practice. */
export function isExercise(name: string): boolean {
  return SAMPLES.has(name) && name.startsWith("exercises.");
}

export function languageOf(name: string): Language | undefined {
  return LANGUAGES.find((it) =>
    it.extensions.some((ending) => name.toLowerCase().endsWith(ending)),
  );
}

export function extensionOf(language: string): string {
  return LANGUAGES.find((it) => it.id === language)?.extensions[0] ?? "";
}

/** The text as the editor holds it. */
export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
