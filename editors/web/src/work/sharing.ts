// The dialog that makes a link, and says truly whether it will work for someone else.

import { part } from "../dom";
import { MAX_TEXT_LENGTH } from "../engine";
import type { Program } from "../protocol";
import { addressWith, fragmentOf } from "./link";

/** Mail and chat programs often cut a longer link. */
const SAFE_LENGTH = 2_000;

export class Sharing {
  private readonly field = part("link", HTMLInputElement);
  private readonly status = part("link-status", HTMLElement);
  private readonly inPractice = part("share-practice", HTMLInputElement);

  /** `definition` is an offset in the definition that the stepper shows. */
  async open(program: Program, definition: number, isPractising: boolean): Promise<void> {
    const refresh = (): Promise<void> => this.make(program, definition);
    this.inPractice.checked = isPractising;
    this.inPractice.onchange = refresh;
    this.field.value = this.status.textContent = "";
    part("sharing", HTMLDialogElement).showModal();
    await refresh();
  }

  private async make(program: Program, definition: number): Promise<void> {
    if (program.text.length > MAX_TEXT_LENGTH) {
      this.status.textContent =
        "There is no link, since the program is longer than 200,000 characters. Download it from Files instead.";
      return;
    }
    const fragment = await fragmentOf(
      this.inPractice.checked ? { ...program, practice: definition } : program,
    );
    const isLocal = location.protocol === "file:";
    const link = isLocal ? fragment : addressWith(fragment);
    this.field.value = link;
    this.field.select();
    const sentences = [(await copied(link)) ? "It is copied." : "Copy it."];
    if (isLocal) {
      sentences.unshift(
        "This page is in a folder on your computer, so this is only the end of a link.",
      );
      sentences.push("The reader pastes it under Files, in their own copy of the playground.");
    } else if (["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)) {
      sentences.push(
        "Its address works only on this computer. Others can paste it under Files, in their own copy.",
      );
    }
    if (link.length > SAFE_LENGTH) {
      sentences.push(
        `It has ${link.length.toLocaleString("en")} characters, and some chat programs will cut it.`,
      );
    }
    this.status.textContent = sentences.join(" ");
  }
}

async function copied(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
