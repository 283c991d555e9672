// Explain Type at Cursor: a read-only page beside the code, where each reason links to its place.

import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";

import type { Server } from "./server";

/** The parts of the answer to `surmise.explain` that are shown. */
interface Explanation {
  text: string;
  reasons: Location[];
}

/** The id of the page's language too. */
const SCHEME = "surmise-explanation";
const PAGE = vscode.Uri.from({ scheme: SCHEME, path: "Type Explanation" });
const REVEAL_COMMAND = "surmise.revealReason";

export class Explanations
  implements vscode.TextDocumentContentProvider, vscode.DocumentLinkProvider, vscode.Disposable
{
  private readonly changes = new vscode.EventEmitter<vscode.Uri>();
  readonly onDidChange = this.changes.event;
  private text = "";
  private reasons: vscode.Location[] = [];
  private sourceColumn = vscode.ViewColumn.One;
  private readonly registrations = vscode.Disposable.from(
    this.changes,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, this),
    vscode.languages.registerDocumentLinkProvider({ scheme: SCHEME }, this),
    vscode.commands.registerCommand(REVEAL_COMMAND, (index: number) => this.reveal(index)),
  );

  constructor(private readonly server: Server) {}

  async showAtCursor(): Promise<void> {
    const reply = await this.server.runAtCursor("surmise.explain");
    if (!reply) {
      return;
    }
    const { client, editor } = reply;
    const answer = reply.answer as Explanation | null;
    if (answer === null) {
      void vscode.window.showInformationMessage(
        "Put the cursor on a name or an expression to have its type explained.",
      );
      return;
    }
    this.text = answer.text;
    this.reasons = answer.reasons.map((it) => client.protocol2CodeConverter.asLocation(it));
    this.sourceColumn = editor.viewColumn ?? vscode.ViewColumn.One;
    this.changes.fire(PAGE);
    const page = await vscode.workspace.openTextDocument(PAGE);
    const shown = vscode.window.visibleTextEditors.find((it) => it.document === page);
    await vscode.window.showTextDocument(
      await vscode.languages.setTextDocumentLanguage(page, SCHEME),
      {
        viewColumn: shown?.viewColumn ?? vscode.ViewColumn.Beside,
        preserveFocus: true,
        selection: new vscode.Range(0, 0, 0, 0),
      },
    );
  }

  provideTextDocumentContent(): string {
    return this.text;
  }

  provideDocumentLinks(page: vscode.TextDocument): vscode.DocumentLink[] {
    // The reasons are the first numbered lines; the solver's steps may have numbers too.
    const numbered = [...page.getText().matchAll(/^( +\d+\. .*\()((?:[^()\n]+, )?line \d+)/gm)];
    return numbered.slice(0, this.reasons.length).map((match, index) => {
      const [, before = "", label = ""] = match;
      const start = page.positionAt(match.index + before.length);
      const link = new vscode.DocumentLink(
        new vscode.Range(start, start.translate(0, label.length)),
        vscode.Uri.from({
          scheme: "command",
          path: REVEAL_COMMAND,
          query: JSON.stringify([index]),
        }),
      );
      link.tooltip = "Show in the code";
      return link;
    });
  }

  private async reveal(index: number): Promise<void> {
    const reason = this.reasons[index];
    if (reason) {
      const options = { viewColumn: this.sourceColumn, selection: reason.range };
      await vscode.window.showTextDocument(reason.uri, options);
    }
  }

  dispose(): void {
    this.registrations.dispose();
  }
}
