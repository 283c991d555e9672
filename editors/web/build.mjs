// Bundles the playground into one HTML file: `node build.mjs ENGINE.wasm OUT.html`.
// A page opened from a folder may fetch nothing, so everything is inside it.

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import * as path from "node:path";
import { deflateRawSync } from "node:zlib";

import zopfli from "@gfx/zopfli";
import { buildSync } from "esbuild";

const [engine, out] = process.argv.slice(2);
const here = (file) => path.join(import.meta.dirname, file);

function bundle(entry, options = {}) {
  const { outputFiles } = buildSync({
    entryPoints: [here(entry)],
    bundle: true,
    minify: true,
    write: false,
    outdir: "out",
    target: "es2022",
    ...options,
  });
  return Object.fromEntries(outputFiles.map((it) => [path.extname(it.path).slice(1), it.text]));
}

/** Only an unoptimised engine is larger than this, and that one is built to be ready soon. */
const MAX_ZOPFLI_BYTES = 12_000_000;

/** Zopfli writes zlib's format 5% smaller, and takes about two seconds a megabyte. */
async function deflate(bytes) {
  if (bytes.length > MAX_ZOPFLI_BYTES) return deflateRawSync(bytes);
  return Buffer.from(await zopfli.deflateAsync(bytes, { numiterations: 1 }));
}

const page = bundle("src/main.ts", {
  define: { WORKER_SOURCE: JSON.stringify(bundle("src/worker.ts").js) },
  loader: Object.fromEntries([".ml", ".hulk", ".gaz", ".shol", ".waxt"].map((it) => [it, "text"])),
});
const hash = createHash("sha256").update(page.js).digest("base64");
const parts = {
  policy: `default-src 'none'; script-src 'sha256-${hash}' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; img-src data:; base-uri 'none'`,
  icon: `data:image/svg+xml;base64,${fs.readFileSync(here("src/icon.svg"), "base64")}`,
  style: page.css,
  engine: (await deflate(fs.readFileSync(engine))).toString("base64"),
  script: page.js,
};
const template = fs.readFileSync(here("src/index.html"), "utf8");
fs.writeFileSync(
  out,
  template.replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]),
);
