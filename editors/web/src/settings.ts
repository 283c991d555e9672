// The form for the settings that the engine lists.

import { html, prose } from "./dom";
import type { Catalogue, Setting, Settings } from "./protocol";

function allows(setting: Setting, value: unknown): value is string {
  return typeof value === "string" && (setting.values?.includes(value) ?? /^\d{1,9}$/.test(value));
}

/** Those of some stored or shared settings that the engine takes. */
export function validSettings(given: unknown, catalogue: Catalogue): Settings {
  const values = new Map<string, unknown>(Object.entries(given ?? {}));
  const entry = (setting: Setting): [string, string][] => {
    const value = values.get(setting.key);
    return allows(setting, value) ? [[setting.key, value]] : [];
  };
  return Object.fromEntries(catalogue.settings.flatMap(entry));
}

/** A field for each setting but those of the other languages. */
export function settingFields(
  catalogue: Catalogue,
  language: string,
  settings: Settings,
  onChange: (key: string, value: string) => void,
): HTMLElement[] {
  const others = catalogue.languages.filter((it) => it.id !== language);
  const field = (setting: Setting): HTMLElement => {
    const input = setting.values
      ? html("select", { name: setting.key }, ...setting.values.map((it) => html("option", {}, it)))
      : html("input", { name: setting.key, type: "number", min: 0 });
    input.value = settings[setting.key] ?? setting.default;
    const complaint = html("small", { class: "complaint", role: "alert" });
    input.addEventListener("change", () => {
      const isAllowed: boolean = allows(setting, input.value);
      input.ariaInvalid = String(!isAllowed);
      complaint.textContent = isAllowed
        ? ""
        : "This must be a whole number from 0 to 999,999,999. The setting is unchanged.";
      if (isAllowed) {
        onChange(setting.key, input.value);
      }
    });
    return html(
      "label",
      {},
      html("code", {}, setting.key),
      input,
      complaint,
      html("small", {}, ...prose(setting.description)),
    );
  };
  return catalogue.settings
    .filter(({ key }) => !others.some((it) => key.startsWith(`${it.id}.`)))
    .map(field);
}
