// Building elements. Text always goes in as text, never as markup.

export type Child = Node | string;

function filled<E extends Element>(
  it: E,
  attributes: Record<string, string | number>,
  children: Child[],
): E {
  for (const [name, value] of Object.entries(attributes)) {
    it.setAttribute(name, String(value));
  }
  it.append(...children);
  return it;
}

export function html<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<K extends keyof SVGElementTagNameMap>(
  tag: K,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): SVGElementTagNameMap[K] {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(
  attributes: Record<string, string>,
  action: () => void,
  ...children: Child[]
): HTMLButtonElement {
  const it = html("button", { type: "button", ...attributes }, ...children);
  it.addEventListener("click", action);
  return it;
}

/** The element of the page that has this id. */
export function part<E extends HTMLElement>(id: string, kind: new () => E): E {
  const it = document.getElementById(id);
  if (!(it instanceof kind)) {
    throw new Error(`the page has no #${id}`);
  }
  return it;
}

/** Prose in which code stands between equal runs of backticks. */
export function prose(text: string): Child[] {
  const pieces: Child[] = [];
  let copied = 0;
  for (const match of text.matchAll(/(?<!`)(`+)(?!`)(.+?)(?<!`)\1(?!`)([.,;:?]?)/g)) {
    // A line must not break between code and the punctuation after it.
    const code = html("code", {}, (match[2] ?? "").trim());
    pieces.push(
      text.slice(copied, match.index),
      html("span", { class: "quoted" }, code, match[3] ?? ""),
    );
    copied = match.index + match[0].length;
  }
  return [...pieces, text.slice(copied)];
}

/** A clause of prose as a sentence. */
export function sentence(clause: string): Child[] {
  return prose(
    `${clause.charAt(0).toUpperCase()}${clause.slice(1)}${/[.?]$/.test(clause) ? "" : "."}`,
  );
}

/** Scrolls a box, and nothing around it, so that a part of it is in view. */
export function reveal(box: Element, inner: Element | null | undefined): void {
  if (!inner) {
    return;
  }
  const [outer, it] = [box.getBoundingClientRect(), inner.getBoundingClientRect()];
  if (it.top < outer.top || it.bottom > outer.bottom) {
    box.scrollTop += it.top - outer.top - Math.max(0, outer.height - it.height) / 2;
  }
  if (it.left < outer.left || it.right > outer.right) {
    box.scrollLeft += it.left - outer.left - Math.max(0, outer.width - it.width) / 2;
  }
}

/** Hands the reader a file to save. */
export function download(name: string, text: string, type = "application/octet-stream"): void {
  const address = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href: address, download: name }).click();
  // The browser reads it once the reader has chosen a folder.
  setTimeout(() => {
    URL.revokeObjectURL(address);
  }, 600_000);
}

/** A form that runs `action` instead of being sent. */
export function form(
  attributes: Record<string, string>,
  action: () => void,
  ...children: Child[]
): HTMLFormElement {
  const it = html("form", attributes, ...children);
  it.addEventListener("submit", (event) => {
    event.preventDefault();
    action();
  });
  return it;
}

/** A field for code, which a phone must not correct. */
export function codeField(attributes: Record<string, string>): HTMLInputElement {
  const plain = { autocomplete: "off", autocapitalize: "off", autocorrect: "off" };
  return html("input", { class: "code", spellcheck: "false", ...plain, ...attributes });
}

export function onClick(id: string, action: () => void): void {
  part(id, HTMLButtonElement).addEventListener("click", action);
}
