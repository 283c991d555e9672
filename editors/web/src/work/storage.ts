// The browser's storage, which every tab shares. Each text has a key of its own.

const PREFIX = "surmise.v1.";

export type Key = "open" | "settings" | "theme" | `text.${string}` | `earlier.${string}`;

export class Storage {
  /** What the browser would not take, which then lasts as long as the page. */
  private readonly unsaved = new Map<Key, string | undefined>();

  /** `onSave` is told after each write whether some work is still unsaved. */
  constructor(private readonly onSave: (hasUnsaved: boolean) => void) {}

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

  /** What follows the dot, in each key of one kind. */
  names(kind: "text" | "earlier"): string[] {
    let stored: string[] = [];
    try {
      stored = Object.keys(localStorage);
    } catch {
      // A browser that refuses storage has only what is unsaved.
    }
    const keys = new Set([...stored, ...[...this.unsaved.keys()].map((it) => PREFIX + it)]);
    const start = `${PREFIX}${kind}.`;
    return [...keys]
      .filter((it) => it.startsWith(start))
      .map((it) => it.slice(start.length))
      .filter((it) => this.read(`${kind}.${it}`) !== undefined)
      .sort();
  }

  /** `undefined` removes the key. */
  write(key: Key, value: string | undefined): void {
    this.unsaved.delete(key);
    this.unsaved.set(key, value);
    // This write may make room for those that were refused, so it goes first.
    for (const [key, value] of [...this.unsaved].reverse()) {
      try {
        if (value === undefined) {
          localStorage.removeItem(PREFIX + key);
        } else {
          localStorage.setItem(PREFIX + key, value);
        }
        this.unsaved.delete(key);
      } catch {
        // It stays in `unsaved`.
      }
    }
    this.onSave(this.unsaved.size > 0);
  }

  /** Calls `action` whenever another tab may have written. */
  watch(action: () => void): void {
    // A page that the browser has put to sleep hears nothing until it is shown again.
    for (const event of ["storage", "pageshow", "focus"]) {
      window.addEventListener(event, action);
    }
  }
}
