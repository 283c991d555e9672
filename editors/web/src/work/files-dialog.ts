// The dialog in which the reader makes, names, deletes, downloads and uploads files.

import { button, type Child, codeField, download, form, html, part } from "../dom";
import { extensionOf, LANGUAGES } from "./files";
import { type Earlier, type Library, Refusal } from "./library";

/** What the dialog needs of the page. */
export interface Desk {
  /** The program in the editor, with a name to save it by. */
  current(): { name: string; language: string; text: string };
  open(name: string): void;
  /** A file has a new name, or with `undefined` has been deleted. */
  moved(name: string, to: string | undefined): void;
}

export class FilesDialog {
  private readonly dialog = part("files", HTMLDialogElement);
  private readonly status = part("file-status", HTMLElement);

  constructor(
    private readonly library: Library,
    private readonly desk: Desk,
  ) {
    part("file-actions", HTMLElement).append(this.creator(), this.transfers(), this.linkOpener());
  }

  show(): void {
    this.status.textContent = "";
    this.refresh();
    this.dialog.showModal();
  }

  private refresh(): void {
    const section = (title: string, rows: HTMLElement[]): HTMLElement[] =>
      rows.length === 0
        ? []
        : [html("h3", {}, title), html("ul", { "aria-label": title }, ...rows)];
    part("file-lists", HTMLElement).replaceChildren(
      ...section(
        "Your files",
        this.library.ownNames().map((it) => this.fileRow(it)),
      ),
      ...section(
        "Set aside",
        this.library.earlier().map((it) => this.earlierRow(it)),
      ),
    );
  }

  /** Runs an action, and shows why if it is refused. */
  private attempt(action: () => void): void {
    try {
      this.status.textContent = "";
      action();
      this.refresh();
    } catch (error) {
      this.status.textContent = messageOf(error);
    }
  }

  private openAndClose(name: string): void {
    this.dialog.close();
    this.desk.open(name);
  }

  /** A name with no extension gets that of the language. */
  private named(typed: string, extension: string): string {
    const name = typed.trim();
    if (name === "") {
      throw new Refusal("Type a name for the file.");
    }
    return name.includes(".") ? name : name + extension;
  }

  private creator(): HTMLElement {
    const name = codeField({ "aria-label": "Name of a new file", placeholder: "homework.ml" });
    const create = (): void => {
      const chosen = this.named(name.value, extensionOf(this.desk.current().language));
      this.library.create(chosen, "");
      name.value = "";
      this.openAndClose(chosen);
    };
    return form(
      { class: "row" },
      () => {
        this.attempt(create);
      },
      name,
      html("button", {}, "Create"),
    );
  }

  private transfers(): HTMLElement {
    const accept = LANGUAGES.flatMap((it) => it.extensions).join();
    const chooser = html("input", { id: "upload", type: "file", multiple: "", hidden: "", accept });
    chooser.addEventListener("change", () => {
      void this.upload([...(chooser.files ?? [])]);
      chooser.value = "";
    });
    const save = (): void => {
      const { name, text } = this.desk.current();
      download(name, text);
    };
    return html(
      "div",
      { class: "row" },
      chooser,
      button(
        {},
        () => {
          chooser.click();
        },
        "Upload",
      ),
      button({}, save, "Download the open program"),
    );
  }

  private async upload(files: File[]): Promise<void> {
    const added: string[] = [];
    const refusals: string[] = [];
    for (const file of files) {
      try {
        added.push(await this.library.upload(file));
      } catch (error) {
        refusals.push(messageOf(error));
      }
    }
    this.refresh();
    this.status.textContent = refusals.join(" ");
    if (added[0] !== undefined) {
      this.desk.open(added[0]);
    }
    if (refusals.length === 0) {
      this.dialog.close();
    }
  }

  private linkOpener(): HTMLElement {
    const link = codeField({ "aria-label": "A link to open", placeholder: "Paste a link" });
    const open = (): void => {
      const [fragment] = /#.+/s.exec(link.value.trim()) ?? [];
      if (fragment === undefined) {
        throw new Refusal("A link to a program has a # in it. Was all of it copied?");
      }
      link.value = "";
      this.dialog.close();
      location.hash = fragment;
    };
    return form(
      { class: "row" },
      () => {
        this.attempt(open);
      },
      link,
      html("button", {}, "Open link"),
    );
  }

  private action(label: string, name: string, action: () => void): HTMLElement {
    return button({ "aria-label": `${label} ${name}` }, action, label);
  }

  private fileRow(name: string): HTMLElement {
    const remove = (): void => {
      this.library.remove(name, "deleted");
      this.desk.moved(name, undefined);
    };
    const row = html(
      "li",
      { class: "row" },
      button(
        { class: "place name" },
        () => {
          this.openAndClose(name);
        },
        name,
      ),
      this.action("Rename", name, () => {
        this.startRenaming(row, name);
      }),
      this.action("Download", name, () => {
        download(name, this.library.read(name) ?? "");
      }),
      this.action("Delete", name, () => {
        this.attempt(remove);
      }),
    );
    return row;
  }

  private startRenaming(row: HTMLElement, name: string): void {
    const field = codeField({ "aria-label": "New name", value: name });
    const rename = (): void => {
      const to = this.named(field.value, name.slice(name.lastIndexOf(".")));
      if (to !== name) {
        this.library.rename(name, to);
        this.desk.moved(name, to);
      }
    };
    row.replaceChildren(
      form(
        { class: "row" },
        () => {
          this.attempt(rename);
        },
        field,
        html("button", {}, "Save"),
      ),
    );
    field.select();
  }

  private earlierRow(earlier: Earlier): HTMLElement {
    const { name, event, id, text } = earlier;
    const when = new Date(parseInt(id)).toLocaleString([], {
      dateStyle: "short",
      timeStyle: "short",
    });
    const label: Child[] = [name, html("small", {}, `${event}, ${when}`)];
    const bringBack = (): void => {
      this.openAndClose(this.library.bringBack(earlier));
    };
    const discard = (): void => {
      if (confirm(`Discard this text of ${name} for good?`)) {
        this.library.discard(earlier);
      }
    };
    return html(
      "li",
      { class: "row" },
      html("span", { class: "name", title: text.slice(0, 300) }, ...label),
      this.action("Bring back", name, () => {
        this.attempt(bringBack);
      }),
      this.action("Discard", name, () => {
        this.attempt(discard);
      }),
    );
  }
}

function messageOf(error: unknown): string {
  return error instanceof Refusal ? error.message : `That failed: ${String(error)}`;
}
