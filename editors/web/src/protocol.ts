// What the page asks of `crates/wasm`, and what it answers. Places are in UTF-16 units.

import type { Trace } from "./stepper/trace";

export type Settings = Record<string, string>;

export interface Program {
  language: string;
  text: string;
  settings: Settings;
}

export interface Place {
  from: number;
  to: number;
}

export interface Edit extends Place {
  insert: string;
}

export interface Problem extends Place {
  severity: "error" | "warning" | "note";
  code: string;
  /** The fact, the rule and the hint together. */
  message: string;
  fact?: string;
  rule?: string | null;
  hint?: string | null;
  related: (Place & { message: string })[];
  /** The checked fixes. Only the first can be preferred. */
  fixes: { title: string; preferred: boolean; edits: Edit[] }[];
}

export interface Hint {
  offset: number;
  text: string;
  /** The type, if the text shortens it. */
  whole: string | null;
  edits: Edit[];
}

export interface Definition extends Place {
  excerpt: string;
}

export interface Overview {
  problems: Problem[];
  hints: Hint[];
  colours: (Place & { kind: string })[];
  definitions: Definition[];
  /** What writes every inferred type in. */
  annotations: Edit[];
  /** The page sets it on a sketch, while the fixes are still to come. */
  awaitsFixes?: boolean;
}

export interface Setting {
  key: string;
  description: string;
  default: string;
  /** `null` for a whole number. */
  values: string[] | null;
}

export interface Catalogue {
  languages: { id: string; comment: [open: string, close: string] }[];
  settings: Setting[];
}

export interface Answers {
  catalogue: Catalogue;
  overview: Overview;
  /** The overview without its fixes, which is ready sooner. */
  sketch: Overview;
  hover: (Place & { text: string }) | null;
  completion: Place & { candidates: { name: string; kind: string; type: string | null }[] };
  signature: { before: string; active: string; after: string } | null;
  trace: Trace | null;
  /** `null` if the step asks nothing. */
  judge: Ruling | null;
  unify: { trace: Trace } | { refusal: string };
}

/** What a student is told of an answer. The reason is a clause. */
export type Ruling = { kind: "right" } | { kind: "wrong" | "unreadable"; reason: string };

export interface Question<K extends keyof Answers = keyof Answers> {
  kind: K;
  program?: Program;
  offset?: number;
  /** For `judge`: what the student gives for a step of a trace. */
  attempt?: { trace: Trace; step: number; given: string };
  /** For `unify`. */
  terms?: [string, string];
}

/** Why a question got no answer. */
export interface Failure {
  code: "limit-exceeded" | "internal-error";
  message: string;
}

/** The worker is first sent the engine, and then one question at a time. */
export type ToWorker = WebAssembly.Module | Question;
export type FromWorker = { answer: unknown } | { failure: Failure };
