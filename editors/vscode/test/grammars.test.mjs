// The grammars, run by VS Code's own tokenizer.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const readJson = (file) => JSON.parse(fs.readFileSync(file, "utf8"));
const { grammars, languages } = readJson("package.json").contributes;

await oniguruma.loadWASM(fs.readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => readJson(grammars.find((it) => it.scopeName === scope).path),
});

/** The innermost scope of each character, and how many rules are open at the end. */
async function tokenize(language, text) {
  const { scopeName } = grammars.find((it) => it.language === language);
  const grammar = await registry.loadGrammar(scopeName);
  const scopes = [];
  let state = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    for (let column = 0; column <= line.length; column++) {
      scopes.push(tokens.findLast((it) => it.startIndex <= column).scopes.at(-1));
    }
    state = ruleStack;
  }
  return { scopes, depth: state.depth };
}

// «text|scope» says that all of the text is in a scope that starts so.
const MARK = /«([^»]+)\|([\w.]+)»/g;
const SAMPLES = {
  hulk: String.raw`
    «type|storage» «Año|entity.name.type»(n: «Number|support.type») «inherits|storage» «B|entity» {
      «f|entity.name.function»(a: «Shape|entity.name.type») «=>|keyword» «self|variable.language».«x1|variable»;
    } «// "no string|comment»
    «let|storage» «letter|variable» = «1.5e-3|constant.numeric», «match|variable» = «true|constant» «in|keyword»
      «"a // |string»«\"|constant.character»«\q|invalid»«"|string» «@@|keyword.operator» «"open|string»
    «match|keyword.control» (x) { «case|keyword» (a + b) => 1; «default|keyword» => 2; }`,
  gazprea: String.raw`
    «procedure|storage» «main|entity.name.function»() «returns|keyword» «integer|support.type» { «/* a /* b|comment»
      «*/|comment» «var|storage» «vector|support.type»<real> v = «1|constant»«..|keyword»«3|constant»;
      t.«1|variable»«..|keyword»t.«2|variable» + «.5|constant» + «1_0.e3|constant» + «matrix|variable» «by|keyword» «x2|variable»;
      «'"'|string» || '«\'|constant.character»' «->|keyword» «std_output|variable.language»; «// it's|comment»
    }`,
  ocaml: String.raw`
    «(* a (* b *) "*)" '"' it's *)|comment» «let|storage» «rec|storage» «map'|entity.name.function» f = «function|storage»
      | «Some|variable.other.enummember» «x'|variable» «->|keyword» «List|entity.name.namespace».length «'a'|string» '«\n|constant»'
    «let|storage» «in'|variable» : «'a|entity.name.type» * «int|support.type» = «0x1F|constant» «+.|keyword» «1_0.5e3|constant»
    let s = «{id|a |} b|id}|string» ^ «"one|string»
      «two |string»«%d|constant»" ^ ( «*|keyword» ) «~by|variable.parameter» «mod|keyword» «[||punctuation» 1 «|]|punctuation»
    «module|storage» «M|entity.name.namespace» = «struct|keyword» «type|storage» «t|entity.name.type» «end|keyword»`,
  "ocaml.menhir": String.raw`
    «%{|keyword» «open|keyword» «Ast|entity.name.namespace» «%}|keyword» «/* a */|comment» «// b|comment»
    «%token|keyword» <«int|support.type» -> «int|support.type»> «PLUS|variable.other.enummember» «"+"|string»
    «%%|keyword» «sum|entity.name.function»(X): a «=|keyword» «let_in|variable» { «if|keyword» «$1|variable.language» then { b } else «"}"|string» } «%prec|keyword» P`,
  "ocaml.ocamllex": String.raw`
    { «let|storage» origin = { x = «0|constant» } } «(* a *)|comment»
    «rule|storage» «token|entity.name.function» = «parse|keyword» «'{'|string» «'\''|string»«*|keyword» «as|keyword» text { «if|keyword» a then «'}'|string» else b } | «eof|constant» { c }`,
  shol: String.raw`
    «*|storage»«main|entity.name.namespace» «// note|comment»
    «It's 5 # // text \|string.unquoted»
    «. and more|string.unquoted»
    «true|constant»
    «true story|string»
    -«.5|constant» «/* a /* b */ c */|comment»
    «.|keyword.control» «$n|variable»:«int|support.type» «%|keyword.operator» 2 «#|keyword»«print|entity.name» «'go|constant», \
      «$|variable».«len|entity.name.function» «||keyword.operator» «"#"|string»
    «||keyword.control» $ # «word|string»
    «@debug|keyword»`,
  waxt: String.raw`
    («func|storage» «add-1|entity.name.function» ([«x'|variable» : «i32|support.type»]) «;; (note|comment»
      «(; a (; b ;) c ;)|comment» («set!|keyword» «$if|variable» («f64.const|support.function» «-0x1.8p3|constant»))
      («+|keyword» «1st|variable» «if-so|variable» «1|constant»«;; end|comment»
    ))`,
};

for (const { id, extensions } of languages.filter((it) => it.extensions)) {
  test(`${id} has a grammar that tells its tokens apart`, async () => {
    const plain = (marked) => marked.replace(MARK, "$1");
    const { scopes } = await tokenize(id, plain(SAMPLES[id]));
    for (const { 1: text, 2: wanted, index } of SAMPLES[id].matchAll(MARK)) {
      const start = plain(SAMPLES[id].slice(0, index)).length;
      const found = scopes.slice(start, start + text.length);
      assert.ok(
        found.every((it) => it.startsWith(wanted)),
        `${text} is ${[...new Set(found)]}`,
      );
    }
  });

  test(`${id} has a grammar that reads its example to the end`, async () => {
    const folder = id.includes(".") ? "../fixtures/calc" : "../../docs/examples";
    const file = fs.readdirSync(folder).find((it) => extensions.includes(path.extname(it)));
    const { scopes, depth } = await tokenize(id, fs.readFileSync(`${folder}/${file}`, "utf8"));
    assert.equal(depth, 1);
    assert.ok(!scopes.some((it) => it.startsWith("invalid")));
  });
}
