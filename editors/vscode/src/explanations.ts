// Explain Type at Cursor: a panel beside the code, with the reasons and the playground's stepper.

import * as vscode from "vscode";
import type { Location } from "vscode-languageclient/node";

import type { Server } from "./server";

/** The answer to `surmise.explain`. Its other parts are for the page, `editors/web/src/panel.ts`. */
interface Explanation {
  reasons: Location[];
}

export class Explanations implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  private explanation: Explanation | undefined;
  private reasons: vscode.Location[] = [];
  private sourceColumn = vscode.ViewColumn.One;

  constructor(
    private readonly server: Server,
    private readonly extension: vscode.Uri,
  ) {}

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
    this.explanation = answer;
    this.reasons = answer.reasons.map((it) => client.protocol2CodeConverter.asLocation(it));
    this.sourceColumn = editor.viewColumn ?? vscode.ViewColumn.One;
    if (this.panel) {
      this.panel.reveal(undefined, true);
      await this.panel.webview.postMessage(answer);
    } else {
      this.panel = this.openPanel();
    }
  }

  private openPanel(): vscode.WebviewPanel {
    const folder = vscode.Uri.joinPath(this.extension, "dist");
    const panel = vscode.window.createWebviewPanel(
      "surmise.explanation",
      "Type Explanation",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, localResourceRoots: [folder], retainContextWhenHidden: true },
    );
    const { webview } = panel;
    const address = (file: string): string =>
      webview.asWebviewUri(vscode.Uri.joinPath(folder, file)).toString();
    // The page says when it is ready, and sends the number of a reason that was clicked.
    webview.onDidReceiveMessage((message: "ready" | number) =>
      message === "ready" ? webview.postMessage(this.explanation) : this.reveal(message),
    );
    webview.html = `<!doctype html>
      <html lang="en">
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy"
          content="default-src 'none'; script-src ${webview.cspSource}; style-src ${webview.cspSource}">
        <link rel="stylesheet" href="${address("panel.css")}">
        <body><script src="${address("panel.js")}"></script></body>
      </html>`;
    panel.onDidDispose(() => {
      this.panel = undefined;
    });
    return panel;
  }

  private async reveal(index: number): Promise<void> {
    const reason = this.reasons[index];
    if (reason) {
      const options = { viewColumn: this.sourceColumn, selection: reason.range };
      await vscode.window.showTextDocument(reason.uri, options);
    }
  }

  dispose(): void {
    this.panel?.dispose();
  }
}
