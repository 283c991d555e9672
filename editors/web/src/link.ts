// A program in the fragment of a URL: `#v1:`, then its JSON, deflated, in base64url.

import { pack, unpack } from "./bytes";
import type { Catalogue, Program } from "./protocol";
import { validSettings } from "./settings";

const VERSION = 1;
const MAX_BYTES = 4_000_000;

export async function fragmentOf(program: Program): Promise<string> {
  return `#v${VERSION}:${await pack(JSON.stringify(program))}`;
}

/** `undefined` if the fragment is no link. Throws an error, for the reader, if it cannot be read. */
export async function programIn(
  fragment: string,
  catalogue: Catalogue,
): Promise<Program | undefined> {
  const [, version, packed = ""] = /^#v(\d+):(.*)/s.exec(fragment) ?? [];
  if (version === undefined) {
    return undefined;
  }
  if (Number(version) !== VERSION) {
    throw new Error("This link was made by a newer playground, and cannot be opened here.");
  }
  let fields: Partial<Record<keyof Program, unknown>> | null;
  try {
    fields = JSON.parse(await (await unpack(packed, MAX_BYTES)).text()) as typeof fields;
  } catch {
    fields = null;
  }
  const language = catalogue.languages.find((it) => it.id === fields?.language);
  if (!language || typeof fields?.text !== "string") {
    throw new Error("This link is damaged or too large. Was all of it copied?");
  }
  return {
    language: language.id,
    text: fields.text,
    settings: validSettings(fields.settings, catalogue),
  };
}
