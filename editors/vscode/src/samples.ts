// Open Sample: one of the playground's lessons, in a buffer that is free to change.

import * as vscode from "vscode";

const SAMPLES = [
  { label: "HULK", file: "bounds.hulk" },
  { label: "Gazprea", file: "promotion.gaz" },
  { label: "OCaml", file: "unification.ml" },
  { label: "Shol", file: "sets.shol" },
  { label: "WAXT", file: "equations.waxt" },
].map((it) => ({ ...it, language: it.label.toLowerCase() }));

/** Asks for the language unless its id is given. */
export async function openSample(extension: vscode.Uri, language?: string): Promise<void> {
  const sample =
    SAMPLES.find((it) => it.language === language) ??
    (await vscode.window.showQuickPick(SAMPLES, { placeHolder: "The language of the sample" }));
  if (!sample) {
    return;
  }
  const file = vscode.Uri.joinPath(extension, "samples", sample.file);
  const content = Buffer.from(await vscode.workspace.fs.readFile(file)).toString();
  const document = await vscode.workspace.openTextDocument({ language: sample.language, content });
  await vscode.window.showTextDocument(document);
}
