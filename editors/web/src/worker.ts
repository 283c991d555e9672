// Runs the engine once for each question, away from the page.

import { File, OpenFile, WASI } from "@bjorn3/browser_wasi_shim";

import type { Failure, FromWorker, Question, ToWorker } from "./protocol";

let engine: WebAssembly.Module | undefined;

async function run(module: WebAssembly.Module, question: Question): Promise<FromWorker> {
  const input = new File(new TextEncoder().encode(JSON.stringify(question)));
  const [output, errors] = [new File([]), new File([])];
  const textOf = (file: File): string => new TextDecoder().decode(file.data).trim();
  try {
    const wasi = new WASI(
      [],
      [],
      [input, output, errors].map((it) => new OpenFile(it)),
      { debug: false },
    );
    const instance = await WebAssembly.instantiate(module, {
      wasi_snapshot_preview1: wasi.wasiImport,
    });
    if (wasi.start(instance as unknown as Parameters<WASI["start"]>[0]) === 0) {
      return { answer: JSON.parse(textOf(output)) };
    }
    return { failure: failureOf(undefined, textOf(errors)) };
  } catch (error) {
    return { failure: failureOf(error, textOf(errors)) };
  }
}

function failureOf(error: unknown, said: string): Failure {
  // Browsers word a full stack differently, and the engine's own stack ends at the edge of its memory.
  if (/call stack|recursion|out of bounds/i.test(String(error))) {
    return {
      code: "limit-exceeded",
      message: "this is nested too deeply for a browser; the installed `surmise` has higher limits",
    };
  }
  if (/memory allocation|out of memory|allocate/i.test(said + String(error))) {
    return {
      code: "limit-exceeded",
      message:
        "this needs more memory than the playground has; the installed `surmise` has higher limits",
    };
  }
  return { code: "internal-error", message: `the analysis failed: ${said || String(error)}` };
}

self.addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if (data instanceof WebAssembly.Module) {
    engine = data;
  } else if (engine) {
    void run(engine, data).then((reply) => {
      self.postMessage(reply);
    });
  }
});
