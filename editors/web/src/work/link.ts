// A program in the fragment of a URL: `#v2:`, then its JSON, gzipped, in base64url.
// Gzip has a checksum, so a damaged link never opens as another program. Format 1 was raw deflate.

import type { Catalogue, Program } from "../protocol";
import { validSettings } from "../settings";
import { pack, unpack } from "./bytes";
import { withPlainLineEnds } from "./files";
import { Refusal } from "./library";

const VERSION = 2;
const MAX_BYTES = 4_000_000;
const DAMAGED = "This link is damaged or too large. Was all of it copied?";

/** What a link holds. */
export interface Shared extends Program {
  /** If it opens in practice, an offset in the definition to start on. */
  practice?: number;
}

export async function fragmentOf(shared: Shared): Promise<string> {
  return `#v${VERSION}:${await pack(JSON.stringify(shared), "gzip")}`;
}

export function addressWith(fragment: string): string {
  return location.href.replace(/#.*/s, "") + fragment;
}

/** `undefined` if there is no fragment. Throws a `Refusal` if it cannot be read. */
export async function sharedIn(
  fragment: string,
  catalogue: Catalogue,
): Promise<Shared | undefined> {
  if (fragment === "" || fragment === "#") {
    return undefined;
  }
  // Mail and chat programs escape the colon, and take in the punctuation after a link.
  const plain = fragment.replace(/%(?:25)*([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  const [, version, packed = ""] = /^#v([1-9]\d*):([\w\s+/=-]*)/.exec(plain) ?? [];
  if (Number(version) > VERSION) {
    throw new Refusal("This link was made by a newer playground, and cannot be opened here.");
  }
  let fields: Partial<Record<keyof Shared, unknown>> | null;
  try {
    const json = await unpack(packed, version === "1" ? "deflate-raw" : "gzip", MAX_BYTES);
    fields = JSON.parse(await json.text()) as typeof fields;
  } catch {
    throw new Refusal(DAMAGED);
  }
  const language = catalogue.languages.find((it) => it.id === fields?.language);
  if (!language || typeof fields?.text !== "string") {
    throw new Refusal(DAMAGED);
  }
  return {
    language: language.id,
    text: withPlainLineEnds(fields.text),
    settings: validSettings(fields.settings, catalogue),
    ...(typeof fields.practice === "number" ? { practice: fields.practice } : {}),
  };
}
