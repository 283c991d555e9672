// Search by Type.

import * as vscode from "vscode";

import type { Server } from "./server";

/** One entry of the answer to `surmise.search`. */
interface Match {
  name: string;
  type: string;
}

/** Asks for a type, and writes the name of the value that the user picks. */
export async function searchByType(server: Server): Promise<void> {
  const query = await vscode.window.showInputBox({
    prompt: "The type to search for. Its arguments may be in any order.",
    placeHolder: "string list -> string -> string",
  });
  const reply = query ? await server.runAtCursor("surmise.search", { query }) : undefined;
  if (!reply) {
    return;
  }
  const matches = (reply.answer as Match[] | null) ?? [];
  if (matches.length === 0) {
    void vscode.window.showInformationMessage("No value has this type.");
    return;
  }
  const picked = await vscode.window.showQuickPick(
    matches.map(({ name, type }) => ({ label: name, description: type })),
  );
  if (picked) {
    const { document, selection } = reply.editor;
    const hole = document.getWordRangeAtPosition(selection.start, /(?<![\w'])_(?![\w'])/);
    await reply.editor.edit((edit) => {
      edit.replace(selection.isEmpty ? (hole ?? selection) : selection, picked.label);
    });
  }
}
