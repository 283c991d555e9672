// Ties the editor, the stepper, the reader's own work and shared links together.

import { html, part } from "./dom";
import { Editor } from "./editor/editor";
import type { Engine } from "./engine";
import { type File, fileNamed, SHELVES } from "./files";
import { fragmentOf, programIn } from "./link";
import { notify } from "./notice";
import { problemRows } from "./problems";
import type { Catalogue, Edit, Failure, Overview, Program, Settings } from "./protocol";
import { settingFields, validSettings } from "./settings";
import { StepsPane } from "./steps";
import type { Storage } from "./storage";

const SHARED = "shared";

export class Playground {
  private readonly picker = part("file", HTMLSelectElement);
  private readonly editor: Editor;
  private readonly steps: StepsPane;
  /** `undefined` while a link is open. Its text lives in the address, and is never stored. */
  private file: File | undefined;
  private language = "";
  private settings: Settings = {};
  private annotations: Edit[] = [];
  /** Counts changes, so that an answer about an older program is dropped. */
  private revision = 0;

  constructor(
    private readonly engine: Engine,
    private readonly catalogue: Catalogue,
    private readonly storage: Storage,
  ) {
    this.editor = new Editor(part("editor", HTMLElement), {
      ask: async (kind, state, offset) => {
        const program = { ...this.program(), text: state.doc.toString() };
        return (await engine.ask({ kind, program, offset })).answer;
      },
      onEdit: () => {
        this.changed();
      },
      onMove: () => {
        this.steps.follow(this.editor.cursor);
      },
    });
    this.steps = new StepsPane(engine, ({ from }) => {
      this.editor.select({ from, to: from });
    });
    for (const { title, files } of SHELVES) {
      const option = ({ name }: File): HTMLElement =>
        html("option", { value: name }, `${title}: ${name}`);
      this.picker.append(html("optgroup", { label: title }, ...files.map(option)));
    }
    this.picker.append(html("option", { value: SHARED, hidden: "" }, "Shared program"));
    this.listen();
  }

  /** Opens the link in the address, or else what was open last. */
  async openAddress(): Promise<void> {
    let [shared, complaint]: [Program | undefined, string] = [undefined, ""];
    try {
      shared = await programIn(location.hash, this.catalogue);
    } catch (error) {
      complaint = error instanceof Error ? error.message : String(error);
    }
    if (shared) {
      this.open(undefined, shared);
      notify("This program came from a link. Your own work is untouched, in the list of programs.");
    } else {
      this.openFile(fileNamed(this.storage.read("open")));
      notify(complaint);
    }
  }

  private listen(): void {
    const onClick = (id: string, action: () => void): void => {
      part(id, HTMLButtonElement).addEventListener("click", action);
    };
    onClick("annotate", () => {
      this.editor.apply(this.annotations);
    });
    onClick("reset", () => {
      this.editor.replaceText(this.file?.original ?? "");
      notify("The sample is restored. Undo, in the editor, brings your changes back.");
    });
    onClick("share", () => void this.share());
    onClick("open-settings", () => {
      this.showSettings();
    });
    window.addEventListener("hashchange", () => void this.openAddress());
    this.picker.addEventListener("change", () => {
      // Back then returns to the link.
      if (location.hash !== "") {
        history.pushState(null, "", addressWith(""));
      }
      notify("");
      this.openFile(fileNamed(this.picker.value));
    });
  }

  private program(): Program {
    return { language: this.language, text: this.editor.text, settings: this.settings };
  }

  private openFile(file: File): void {
    this.storage.write("open", file.name);
    const settings = validSettings(this.storage.readJson("settings"), this.catalogue);
    this.open(file, {
      language: file.language,
      text: this.storage.read(`text.${file.name}`) ?? file.original,
      settings,
    });
  }

  private open(file: File | undefined, { language, text, settings }: Program): void {
    [this.file, this.language, this.settings] = [file, language, settings];
    this.picker.value = file?.name ?? SHARED;
    this.editor.open(
      text,
      this.catalogue.languages.find((it) => it.id === language)?.comment ?? ["", ""],
    );
    this.steps.forget();
    void this.analyse();
  }

  private changed(): void {
    void this.analyse();
    const { file, revision } = this;
    const program = this.program();
    if (file) {
      this.storage.write(
        `text.${file.name}`,
        program.text === file.original ? undefined : program.text,
      );
      return;
    }
    void fragmentOf(program).then((fragment) => {
      if (revision === this.revision) {
        history.replaceState(null, "", addressWith(fragment));
      }
    });
  }

  private async analyse(): Promise<void> {
    const [program, revision] = [this.program(), ++this.revision];
    const original = this.file?.original ?? "";
    part("reset", HTMLButtonElement).hidden = original === "" || original === program.text;
    document.body.ariaBusy = "true";
    const { answer, failure } = await this.engine.ask({ kind: "overview", program });
    const overview = failure ? overviewOf(failure) : answer;
    if (!overview || revision !== this.revision) {
      return;
    }
    this.editor.show(overview);
    this.annotations = overview.annotations;
    part("annotate", HTMLButtonElement).disabled = overview.annotations.length === 0;
    part("problems", HTMLElement).replaceChildren(...problemRows(overview.problems, this.editor));
    await this.steps.update(program, overview.definitions, this.editor.cursor);
    if (revision === this.revision) {
      document.body.ariaBusy = "false";
    }
  }

  private async share(): Promise<void> {
    const address = addressWith(await fragmentOf(this.program()));
    const field = part("link", HTMLInputElement);
    field.value = address;
    part("sharing", HTMLDialogElement).showModal();
    field.select();
    const status = part("link-status", HTMLElement);
    try {
      await navigator.clipboard.writeText(address);
      status.textContent = "The link is copied.";
    } catch {
      status.textContent = "Copy the link.";
    }
  }

  private showSettings(): void {
    const fields = settingFields(this.catalogue, this.language, this.settings, (key, value) => {
      this.settings = { ...this.settings, [key]: value };
      if (this.file) {
        this.storage.write("settings", JSON.stringify(this.settings));
      }
      this.changed();
    });
    part("fields", HTMLElement).replaceChildren(...fields);
    part("settings", HTMLDialogElement).showModal();
  }
}

function addressWith(fragment: string): string {
  return location.href.replace(/#.*/s, "") + fragment;
}

function overviewOf(failure: Failure): Overview {
  const problem = {
    ...failure,
    from: 0,
    to: 0,
    severity: "error" as const,
    related: [],
    fixes: [],
  };
  return { problems: [problem], hints: [], colours: [], definitions: [], annotations: [] };
}
