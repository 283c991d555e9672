// Filling the window with the stepper, for a projector.

import { part } from "./dom";

/** Whether a key was pressed where it writes, or in a dialog. */
export function isForTyping({ target }: KeyboardEvent): boolean {
  const fields = ".cm-editor, dialog, input:not([type=range])";
  return target instanceof Element && target.closest(fields) !== null;
}

export function offerPresenting(): void {
  const toggle = part("present", HTMLButtonElement);
  const { classList } = document.documentElement;
  const present = (isOn: boolean): void => {
    classList.toggle("presenting", isOn);
    toggle.ariaPressed = String(isOn);
  };
  toggle.addEventListener("click", () => {
    present(!classList.contains("presenting"));
  });
  document.addEventListener("keydown", (event) => {
    const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
    if (event.key === "Escape") {
      present(false);
    } else if (event.key.toLowerCase() === "p" && !hasModifier && !isForTyping(event)) {
      event.preventDefault();
      present(!classList.contains("presenting"));
    }
  });
}
