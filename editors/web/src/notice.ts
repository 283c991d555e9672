import { button, part } from "./dom";

/** Something that the reader can do about a notice. */
export interface Offer {
  label: string;
  action: () => void;
}

/** Shows a line of text above the page's panes, or with an empty text hides it. */
export function notify(text: string, offer?: Offer): void {
  const notice = part("notice", HTMLElement);
  notice.textContent = text;
  if (offer) {
    notice.append(" ", button({ class: "place" }, offer.action, offer.label));
  }
}
