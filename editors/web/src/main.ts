import "./stepper/stepper.css";
import "./page.css";

import { part } from "./dom";
import { Engine } from "./engine";
import { notify } from "./notice";
import { Playground } from "./playground";
import { offerPresenting } from "./presenting";
import { unpack } from "./work/bytes";
import { Storage } from "./work/storage";

function offerThemes(storage: Storage): void {
  const picker = part("theme", HTMLSelectElement);
  const apply = (): void => {
    picker.value = storage.read("theme") ?? picker.value;
    document.documentElement.style.colorScheme = picker.value;
  };
  picker.addEventListener("change", () => {
    storage.write("theme", picker.value);
    apply();
  });
  storage.watch(apply);
  apply();
}

/** Says so while some work is not saved, and asks before the page is left with it. */
function guardedStorage(): Storage {
  const warning = part("unsaved", HTMLElement);
  let hasTyped = false;
  document.addEventListener("input", () => (hasTyped = true));
  window.addEventListener("beforeunload", (event) => {
    if (hasTyped && !warning.hidden) {
      event.preventDefault();
    }
  });
  return new Storage((hasUnsaved) => (warning.hidden = !hasUnsaved));
}

async function start(): Promise<void> {
  const storage = guardedStorage();
  offerThemes(storage);
  offerPresenting();
  const wasm = await unpack(part("engine", HTMLScriptElement).text, "deflate-raw");
  const engine = new Engine(await WebAssembly.compile(await wasm.arrayBuffer()));
  const { answer, failure } = await engine.ask({ kind: "catalogue" });
  if (!answer) {
    throw new Error(failure?.message);
  }
  await new Playground(engine, answer, storage).openAddress();
}

start().catch((error: unknown) => {
  notify(`The playground cannot start in this browser. ${String(error)}`);
});
