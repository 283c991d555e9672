import { part } from "./dom";

/** Shows a line of text above the page's panes, or with an empty text hides it. */
export function notify(text: string): void {
  part("notice", HTMLElement).textContent = text;
}
