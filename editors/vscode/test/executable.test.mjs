// The cases of choosing an executable that need no editor.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import { transform } from "esbuild";

const { code } = await transform(fs.readFileSync("src/executable.ts"), { loader: "ts" });
const { findExecutable } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

const root = fs.mkdtempSync(path.join(os.tmpdir(), "executables-"));
const [bundled, installed, planted] = ["extension/server", "bin", "workspace/bin"].map((folder) => {
  fs.mkdirSync(`${root}/${folder}`, { recursive: true });
  fs.writeFileSync(`${root}/${folder}/surmise`, "", { mode: 0o755 });
  return `${root}/${folder}/surmise`;
});
fs.symlinkSync(`${root}/workspace`, `${root}/link`);
process.env.HOME = root;
process.chdir(`${root}/workspace`);

const find = (changes) =>
  findExecutable({
    setting: "",
    searchPath: "",
    extensionFolder: `${root}/extension`,
    workspaceFolders: [`${root}/workspace`],
    isTrusted: false,
    ...changes,
  });

test("takes a path from the home folder, or a name on PATH", () => {
  assert.equal(find({ setting: "~/bin/surmise" }), installed);
  assert.equal(find({ setting: "surmise", searchPath: `${root}/bin` }), installed);
  assert.throws(() => find({ setting: "surmise" }), /no such executable/);
  assert.throws(() => find({ setting: `${root}/bin` }), /no such executable/);
});

test("takes a relative path only in a trusted workspace", () => {
  assert.throws(() => find({ setting: "bin/surmise" }), /not trusted/);
  assert.equal(find({ setting: "bin/surmise", isTrusted: true }), planted);
});

test("never searches a relative entry of PATH", () => {
  assert.equal(find({ searchPath: "bin:./bin", isTrusted: true }), bundled);
});

test("searches a workspace only if it is trusted, by any spelling", () => {
  assert.equal(find({ searchPath: `${root}/workspace/bin`, isTrusted: true }), planted);
  assert.equal(find({ searchPath: `${root}/link/bin:${root}/bin` }), installed);
  assert.equal(
    find({ searchPath: `${root}/workspace/bin`, workspaceFolders: [`${root}/link`] }),
    bundled,
  );
});
