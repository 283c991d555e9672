import "./stepper/stepper.css";
import "./page.css";

import { unpack } from "./bytes";
import { part } from "./dom";
import { Engine } from "./engine";
import { notify } from "./notice";
import { Playground } from "./playground";
import { Storage } from "./storage";

function offerThemes(storage: Storage): void {
  const picker = part("theme", HTMLSelectElement);
  const apply = (): void => {
    document.documentElement.style.colorScheme = picker.value;
  };
  picker.value = storage.read("theme") ?? picker.value;
  picker.addEventListener("change", () => {
    storage.write("theme", picker.value);
    apply();
  });
  apply();
}

function offerPresenting(): void {
  const toggle = part("present", HTMLButtonElement);
  toggle.addEventListener("click", () => {
    toggle.ariaPressed = String(document.documentElement.classList.toggle("presenting"));
  });
}

async function start(): Promise<void> {
  const storage = new Storage(() => {
    notify("This browser does not let the page save your work. Use Share to keep it in a link.");
  });
  offerThemes(storage);
  offerPresenting();
  const wasm = await unpack(part("engine", HTMLScriptElement).text);
  const engine = new Engine(await wasm.arrayBuffer());
  const { answer, failure } = await engine.ask({ kind: "catalogue" });
  if (!answer) {
    throw new Error(failure?.message);
  }
  await new Playground(engine, answer, storage).openAddress();
}

start().catch((error: unknown) => {
  notify(`The playground cannot start in this browser. ${String(error)}`);
});
