// The programs that the page offers. The reader's changes to each are kept under its name.

import grades from "../../../docs/examples/grades.gaz";
import collatz from "../../../docs/examples/collatz.shol";
import matrices from "../../../docs/examples/matrices.ml";
import shapes from "../../../docs/examples/shapes.hulk";
import statistics from "../../../docs/examples/statistics.waxt";
import words from "../../../docs/examples/words.ml";
import bounds from "../lessons/bounds.hulk";
import equations from "../lessons/equations.waxt";
import promotion from "../lessons/promotion.gaz";
import sets from "../lessons/sets.shol";
import unification from "../lessons/unification.ml";

export interface File {
  name: string;
  language: string;
  original: string;
}

export interface Shelf {
  title: string;
  files: [File, ...File[]];
}

function shelf(
  title: string,
  lesson: [name: string, text: string],
  others: Record<string, string>,
): Shelf {
  const file = ([name, original]: [string, string]): File => ({
    name,
    original,
    language: title.toLowerCase(),
  });
  return { title, files: [file(lesson), ...Object.entries(others).map(file)] };
}

export const SHELVES: [Shelf, ...Shelf[]] = [
  shelf("OCaml", ["unification.ml", unification], {
    "words.ml": words,
    "matrices.ml": matrices,
    "mine.ml": "",
  }),
  shelf("HULK", ["bounds.hulk", bounds], { "shapes.hulk": shapes, "mine.hulk": "" }),
  shelf("Gazprea", ["promotion.gaz", promotion], { "grades.gaz": grades, "mine.gaz": "" }),
  shelf("Shol", ["sets.shol", sets], { "collatz.shol": collatz, "mine.shol": "" }),
  shelf("WAXT", ["equations.waxt", equations], { "statistics.waxt": statistics, "mine.waxt": "" }),
];

export function fileNamed(name: string | undefined): File {
  return SHELVES.flatMap((it) => it.files).find((it) => it.name === name) ?? SHELVES[0].files[0];
}
