// The reader's own work, in the browser's storage. Each text has a key of its own, so that two
// tabs do not overwrite each other.

const PREFIX = "surmise.v1.";

export type Key = "open" | "settings" | "theme" | `text.${string}`;

export class Storage {
  /** What the browser would not take, which then lasts as long as the page. */
  private readonly unsaved = new Map<Key, string | undefined>();

  constructor(private readonly onRefusal: () => void) {}

  read(key: Key): string | undefined {
    if (this.unsaved.has(key)) {
      return this.unsaved.get(key);
    }
    try {
      return localStorage.getItem(PREFIX + key) ?? undefined;
    } catch {
      return undefined;
    }
  }

  readJson(key: Key): unknown {
    try {
      return JSON.parse(this.read(key) ?? "null");
    } catch {
      return null;
    }
  }

  /** `undefined` removes the key. */
  write(key: Key, value: string | undefined): void {
    try {
      if (value === undefined) {
        localStorage.removeItem(PREFIX + key);
      } else {
        localStorage.setItem(PREFIX + key, value);
      }
      this.unsaved.delete(key);
    } catch {
      this.unsaved.set(key, value);
      this.onRefusal();
    }
  }
}
