// Decides which program is open, and keeps it: in the reader's files, or in the address for a link.

import { html, onClick, part } from "./dom";
import type { Engine } from "./engine";
import { notify } from "./notice";
import type { Catalogue, Settings } from "./protocol";
import { settingFields, validSettings } from "./settings";
import { extensionOf, FIRST_FILE, isExercise, LANGUAGES, languageOf, SAMPLES } from "./work/files";
import { FilesDialog } from "./work/files-dialog";
import { type Earlier, Library, Refusal } from "./work/library";
import { addressWith, fragmentOf, type Shared, sharedIn } from "./work/link";
import { merged } from "./work/merge";
import { Sharing } from "./work/sharing";
import type { Storage } from "./work/storage";
import { Workbench } from "./workbench";

const SHARED = "shared";

/** One of the reader's files, with its text as this tab last read or wrote it. */
interface OpenFile {
  name: string;
  saved: string;
}

export class Playground {
  private readonly picker = part("file", HTMLSelectElement);
  private readonly library: Library;
  private readonly bench: Workbench;
  /** At most one of these is set. A link's text lives in the address, and is never stored. */
  private file: OpenFile | undefined;
  private link: Shared | undefined;

  constructor(
    engine: Engine,
    private readonly catalogue: Catalogue,
    private readonly storage: Storage,
  ) {
    this.library = new Library(storage);
    this.bench = new Workbench(engine, catalogue, () => {
      this.save();
    });
    this.offerFiles();
    this.offerSharing();
    onClick("open-settings", () => {
      this.showSettings();
    });
    window.addEventListener("hashchange", () => void this.openAddress());
    storage.watch(() => {
      this.followOtherTabs();
    });
  }

  /** Opens the link in the address, or else what was open last. */
  async openAddress(): Promise<void> {
    try {
      const shared = await sharedIn(location.hash, this.catalogue);
      if (shared) {
        this.openLink(shared);
      } else {
        this.openFile(this.storage.read("open") ?? FIRST_FILE);
      }
    } catch (error) {
      this.openFile(this.storage.read("open") ?? FIRST_FILE);
      const cause = error instanceof Refusal ? error.message : String(error);
      notify(`${cause} What you see is your own ${this.currentName}.`);
    }
  }

  private get currentName(): string {
    return this.file?.name ?? SHARED + extensionOf(this.bench.program.language);
  }

  private offerFiles(): void {
    const dialog = new FilesDialog(this.library, {
      current: () => ({ ...this.bench.program, name: this.currentName }),
      open: (name) => {
        this.choose(name);
      },
      moved: (name, to) => {
        if (name === this.file?.name) {
          this.openFile(to ?? FIRST_FILE);
        }
        this.showChoices();
      },
    });
    onClick("open-files", () => {
      dialog.show();
    });
    this.picker.addEventListener("change", () => {
      this.choose(this.picker.value);
    });
    onClick("reset", () => {
      this.restoreSample();
    });
  }

  private offerSharing(): void {
    const sharing = new Sharing();
    onClick("share", () => {
      const { program, steps } = this.bench;
      void sharing.open(program, steps.definitionStart, steps.isPractising);
    });
    onClick("keep", () => {
      const name = this.library.add(this.currentName, this.bench.program.text);
      this.link = undefined;
      this.choose(name);
      notify(`It is kept as ${name}. You can rename it under Files.`);
    });
  }

  /** Opens a file that the reader has picked. Back then returns to any link. */
  private choose(name: string): void {
    if (location.hash !== "") {
      history.pushState(null, "", addressWith(""));
    }
    this.openFile(name);
  }

  private openFile(wanted: string): void {
    const name = this.library.read(wanted) === undefined ? FIRST_FILE : wanted;
    const text = this.library.read(name) ?? "";
    notify("");
    this.leaveLink();
    this.file = { name, saved: text };
    this.storage.write("open", name);
    const language = languageOf(name)?.id ?? "";
    this.bench.open(name, { language, text, settings: this.storedSettings() });
    this.bench.steps.startIn(isExercise(name) ? "practice" : "steps");
    this.showChoices();
  }

  private openLink(shared: Shared): void {
    notify("This program came from a link. It is not among your files until you keep it.");
    this.leaveLink();
    this.file = undefined;
    this.link = shared;
    this.bench.open(undefined, shared);
    this.bench.steps.startIn(shared.practice === undefined ? "steps" : "practice");
    const start = Math.max(0, Math.floor(shared.practice ?? 0));
    this.bench.editor.select({ from: start, to: start });
    this.showChoices();
  }

  /** Sets aside the reader's changes to a link's program, before another takes its place. */
  private leaveLink(): void {
    const { text } = this.bench.program;
    if (this.link && text !== this.link.text) {
      const earlier = this.library.setAside(this.currentName, text, "changed in a link");
      this.offerBack("Your changes to the shared program are set aside under Files.", earlier);
    }
    this.link = undefined;
  }

  private restoreSample(): void {
    const name = this.currentName;
    const earlier = this.library.setAside(name, this.bench.program.text, "replaced by the sample");
    this.bench.editor.replaceText(SAMPLES.get(name) ?? "");
    this.offerBack("The sample is restored, and your text is set aside under Files.", earlier);
  }

  private offerBack(words: string, earlier: Earlier): void {
    const action = (): void => {
      this.choose(this.library.bringBack(earlier));
    };
    notify(words, { label: "Bring it back", action });
  }

  private storedSettings(): Settings {
    return validSettings(this.storage.readJson("settings"), this.catalogue);
  }

  private save(): void {
    const { file, bench } = this;
    if (!file) {
      void this.saveInAddress();
      return;
    }
    // Another tab may have written a moment ago, before this one heard of it.
    const theirs = this.library.read(file.name) ?? file.saved;
    const { text } = bench.program;
    file.saved = theirs === file.saved ? text : merged(file.saved, text, theirs);
    this.library.write(file.name, file.saved);
    bench.editor.follow(file.saved);
    this.showButtons();
  }

  private async saveInAddress(): Promise<void> {
    const { link } = this;
    const { program } = this.bench;
    const fragment = await fragmentOf({ ...link, ...program });
    if (link === this.link && program.text === this.bench.program.text) {
      history.replaceState(null, "", addressWith(fragment));
    }
  }

  private followOtherTabs(): void {
    const { file } = this;
    const text = file && this.library.read(file.name);
    if (file && text === undefined) {
      // The browser's storage may also have been cleared, which leaves only this tab with the text.
      if (!this.library.ownNames().some((it) => this.library.read(it) === file.saved)) {
        this.library.setAside(file.name, file.saved, "deleted");
      }
      this.openFile(this.storage.read("open") ?? FIRST_FILE);
      notify(`Another tab renamed or deleted ${file.name}. Its text is under Files.`);
    } else if (file && text !== undefined) {
      file.saved = text;
      this.bench.follow(text, this.storedSettings());
    }
    this.showChoices();
  }

  /** Fills the list of programs, unless it is right already. The reader may have it open. */
  private showChoices(): void {
    const own = this.library.ownNames();
    if (this.picker.dataset.own !== own.join("/")) {
      this.picker.dataset.own = own.join("/");
      const names = [...SAMPLES.keys(), ...own];
      const groups = LANGUAGES.map((language) => {
        const options = names
          .filter((it) => languageOf(it) === language)
          .map((value) => html("option", { value }, `${language.title}: ${value}`));
        return html("optgroup", { label: language.title }, ...options);
      });
      const shared = html("option", { value: SHARED, hidden: "" }, "Shared program (not saved)");
      this.picker.replaceChildren(...groups, shared);
    }
    this.picker.value = this.file?.name ?? SHARED;
    this.showButtons();
  }

  /** The buttons keep their room whatever is typed, so that the editor stays where it is. */
  private showButtons(): void {
    const original = SAMPLES.get(this.file?.name ?? "") ?? "";
    const reset = part("reset", HTMLButtonElement);
    reset.hidden = original === "";
    reset.disabled = original === this.file?.saved;
    part("keep", HTMLButtonElement).hidden = this.file !== undefined;
  }

  private showSettings(): void {
    const { language, settings } = this.bench.program;
    const change = (key: string, value: string): void => {
      const { text, settings } = this.bench.program;
      if (this.file) {
        // Only this one is written over what is stored, which another tab may have changed.
        this.storage.write("settings", JSON.stringify({ ...this.storedSettings(), [key]: value }));
        this.followOtherTabs();
      } else {
        this.bench.follow(text, { ...settings, [key]: value });
        void this.saveInAddress();
      }
    };
    part("fields", HTMLElement).replaceChildren(
      ...settingFields(this.catalogue, language, settings, change),
    );
    part("settings", HTMLDialogElement).showModal();
  }
}
