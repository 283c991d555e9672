// The reader's files. Whatever is deleted or replaced is set aside first, so it can be brought back.

import { MAX_TEXT_LENGTH } from "../engine";
import { LANGUAGES, languageOf, SAMPLES, withPlainLineEnds } from "./files";
import type { Storage } from "./storage";

const MAX_NAME_LENGTH = 60;

/** A text that has been set aside. */
export interface Earlier {
  /** The ids sort from oldest to newest. */
  id: string;
  name: string;
  text: string;
  /** What happened to it, such as "deleted". */
  event: string;
}

/** An error whose message is for the reader. */
export class Refusal extends Error {}

export class Library {
  constructor(private readonly storage: Storage) {}

  /** The files that the reader has made. */
  ownNames(): string[] {
    return this.storage.names("text").filter((it) => !SAMPLES.has(it) && languageOf(it));
  }

  /** `undefined` if there is no such file. */
  read(name: string): string | undefined {
    const text = this.storage.read(`text.${name}`) ?? SAMPLES.get(name);
    return text !== undefined && languageOf(name) ? withPlainLineEnds(text) : undefined;
  }

  write(name: string, text: string): void {
    this.storage.write(`text.${name}`, text === SAMPLES.get(name) ? undefined : text);
  }

  create(name: string, text: string): void {
    this.checkName(name);
    this.write(name, text);
  }

  /** Makes a file under this name, or under a numbered one if it is taken. Returns the name. */
  add(wanted: string, text: string): string {
    checkExtension(wanted);
    const dot = wanted.lastIndexOf(".");
    const stem =
      wanted
        .slice(0, dot)
        .replace(/[\\/:*?"<>|\p{C}]/gu, "-")
        .slice(0, 40) || "program";
    let name = stem + wanted.slice(dot);
    for (let number = 2; this.read(name) !== undefined; number++) {
      name = `${stem}-${number}${wanted.slice(dot)}`;
    }
    this.write(name, text);
    return name;
  }

  /** Adds a file from the reader's computer, and returns its name here. */
  async upload(file: File): Promise<string> {
    checkExtension(file.name);
    const tooLong = new Refusal(
      `${file.name} is longer than the playground's limit of 200,000 characters.`,
    );
    // No character takes more than four bytes.
    if (file.size > 4 * MAX_TEXT_LENGTH) {
      throw tooLong;
    }
    const text = decoded(file.name, new Uint8Array(await file.arrayBuffer()));
    if (text.length > MAX_TEXT_LENGTH) {
      throw tooLong;
    }
    return this.add(file.name, text);
  }

  rename(name: string, to: string): void {
    this.create(to, this.read(name) ?? "");
    this.storage.write(`text.${name}`, undefined);
  }

  /** Deletes one of the reader's files, or the changes to a sample. */
  remove(name: string, event: string): Earlier {
    const earlier = this.setAside(name, this.read(name) ?? "", event);
    this.storage.write(`text.${name}`, undefined);
    return earlier;
  }

  setAside(name: string, text: string, event: string): Earlier {
    const same = this.earlier().find((it) => it.name === name && it.text === text);
    // The random part keeps apart what two tabs set aside at one moment.
    const id = same?.id ?? `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`;
    this.storage.write(`earlier.${id}`, JSON.stringify({ name, text, event }));
    return { id, name, text, event };
  }

  /** What has been set aside, newest first. */
  earlier(): Earlier[] {
    const read = (id: string): Earlier[] => {
      const { name, text, event } = (this.storage.readJson(`earlier.${id}`) ?? {}) as Partial<
        Record<keyof Earlier, unknown>
      >;
      return typeof name === "string" && typeof text === "string"
        ? [{ id, name, text, event: String(event) }]
        : [];
    };
    return this.storage.names("earlier").reverse().flatMap(read);
  }

  /** Puts a text back without replacing any other, and returns the name that it has now. */
  bringBack(earlier: Earlier): string {
    let { name } = earlier;
    if (SAMPLES.has(name) && [SAMPLES.get(name), earlier.text].includes(this.read(name))) {
      this.write(name, earlier.text);
    } else {
      name = this.add(name, earlier.text);
    }
    this.discard(earlier);
    return name;
  }

  discard({ id }: Earlier): void {
    this.storage.write(`earlier.${id}`, undefined);
  }

  private checkName(name: string): void {
    checkExtension(name);
    if (name.length > MAX_NAME_LENGTH) {
      throw new Refusal(`A name can have at most ${MAX_NAME_LENGTH} characters.`);
    }
    if (/^\.|[\\/:*?"<>|\p{C}]/u.test(name)) {
      throw new Refusal('A name cannot start with a dot, or hold any of \\ / : * ? " < > |');
    }
    if (this.read(name) !== undefined) {
      throw new Refusal(`There is already a file named ${name}.`);
    }
  }
}

function checkExtension(name: string): void {
  if (!languageOf(name)) {
    const endings = LANGUAGES.flatMap((it) => it.extensions).join(", ");
    throw new Refusal(`${name} is in no language here. Its name must end in one of ${endings}.`);
  }
}

/** Reads UTF-8, or the UTF-16 that some Windows programs write. */
function decoded(name: string, bytes: Uint8Array): string {
  const marks: Partial<Record<string, string>> = { "255,254": "utf-16le", "254,255": "utf-16be" };
  try {
    const encoding = marks[bytes.slice(0, 2).join()] ?? "utf-8";
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) {
      return withPlainLineEnds(text);
    }
  } catch {
    // It is refused below.
  }
  throw new Refusal(`${name} is not text in UTF-8. Save it as UTF-8, and upload it again.`);
}
