// Show Type of Selection.

import * as vscode from "vscode";
import type { Range } from "vscode-languageclient/node";

import type { Server } from "./server";

/** One entry of the answer to `surmise.enclosingTypes`. */
interface Enclosing {
  range: Range;
  type: string | null;
}

/** Selects an expression and shows its type after it. Asking again takes the one around that. */
export class SelectionTypes implements vscode.Disposable {
  private readonly label = vscode.window.createTextEditorDecorationType({
    after: {
      color: new vscode.ThemeColor("editorHoverWidget.foreground"),
      backgroundColor: new vscode.ThemeColor("editorHoverWidget.background"),
    },
  });
  private readonly listener = vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
    if (!this.isShownIn(textEditor)) {
      this.hide();
    }
  });
  private shown: { editor: vscode.TextEditor; range: vscode.Range } | undefined;

  constructor(private readonly server: Server) {}

  async showOrWiden(): Promise<void> {
    const reply = await this.server.runAtCursor("surmise.enclosingTypes");
    if (!reply) {
      return;
    }
    const { editor, client } = reply;
    const around = (reply.answer as Enclosing[] | null) ?? [];
    const next = (this.isShownIn(editor) ? around[1] : undefined) ?? around[0];
    if (next === undefined) {
      void vscode.window.showInformationMessage("Put the cursor in an expression to see its type.");
      return;
    }
    const range = client.protocol2CodeConverter.asRange(next.range);
    this.shown = { editor, range };
    editor.selection = new vscode.Selection(range.start, range.end);
    const after = { contentText: ` : ${next.type ?? "unknown"} ` };
    editor.setDecorations(this.label, [{ range, renderOptions: { after } }]);
  }

  dispose(): void {
    this.label.dispose();
    this.listener.dispose();
  }

  private isShownIn(editor: vscode.TextEditor): boolean {
    return this.shown?.editor === editor && this.shown.range.isEqual(editor.selection);
  }

  private hide(): void {
    this.shown?.editor.setDecorations(this.label, []);
    this.shown = undefined;
  }
}
