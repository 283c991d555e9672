// Putting together what two tabs have done to one text.

import { ChangeSet, Text } from "@codemirror/state";

import type { Edit } from "../protocol";

/** The one replacement that turns `before` into `after`. */
export function difference(before: string, after: string): Edit {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && before[start] === after[start]) {
    start++;
  }
  let end = 0;
  while (end < shorter - start && before.at(-1 - end) === after.at(-1 - end)) {
    end++;
  }
  return { from: start, to: before.length - end, insert: after.slice(start, after.length - end) };
}

/** `base` with the changes of both tabs. All that either has written is kept. */
export function merged(base: string, ours: string, theirs: string): string {
  if (ours === theirs) {
    return ours;
  }
  const changesTo = (text: string): ChangeSet => ChangeSet.of(difference(base, text), base.length);
  return changesTo(theirs)
    .map(changesTo(ours))
    .apply(Text.of(ours.split("\n")))
    .toString();
}
