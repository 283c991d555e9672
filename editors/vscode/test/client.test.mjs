// A stop cuts a request off only within a few microtasks, which no key press can aim at.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { compileFunction } from "node:vm";
import { build } from "esbuild";

const { outputFiles } = await build({
  entryPoints: ["src/client.ts"],
  bundle: true,
  platform: "node",
  external: ["vscode"],
  write: false,
});

/** Stands for any part of VS Code's API. But for the `known` members, it does nothing. */
function inert(known = {}) {
  return new Proxy(function () {}, {
    get: (target, name) => known[name] ?? target[name] ?? inert(),
    apply: () => inert(),
    construct: () => inert(),
  });
}

/** A client that has not started, and the errors that it logs and shows. */
function newClient() {
  const [logged, shown] = [[], []];
  const vscode = inert({
    version: "1.139.0",
    window: inert({ showErrorMessage: async (message) => void shown.push(message) }),
  });
  const require = createRequire(import.meta.url);
  const module = {};
  const load = compileFunction(outputFiles[0].text, ["module", "require"]);
  load(module, (name) => (name === "vscode" ? vscode : require(name)));
  const outputChannel = { error: (message) => logged.push(message), debug() {} };
  const client = new module.exports.Client("surmise", { command: "surmise" }, { outputChannel });
  return { client, logged, shown };
}

function failRequest(client) {
  const hover = { method: "textDocument/hover" };
  assert.throws(() => client.handleFailedRequest(hover, undefined, new Error("no answer"), null));
}

test("reports a request that fails", () => {
  const { client, logged, shown } = newClient();
  failRequest(client);
  assert.match(logged.join(), /hover failed/);
  assert.match(shown.join(), /hover failed/);
});

test("says nothing of a request that a stop cuts off", async () => {
  const { client, logged, shown } = newClient();
  await client.dispose();
  failRequest(client);
  assert.deepEqual([...logged, ...shown], []);
});
