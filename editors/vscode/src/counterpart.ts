// Switch Between Interface and Implementation.

import * as vscode from "vscode";
import type { TextDocumentIdentifier } from "vscode-languageclient/node";

import type { Server } from "./server";

export async function switchToCounterpart(server: Server): Promise<void> {
  const reply = await server.runAtCursor("surmise.counterpart");
  if (!reply) {
    return;
  }
  const counterpart = reply.answer as TextDocumentIdentifier | null;
  if (counterpart === null) {
    void vscode.window.showInformationMessage(
      "This file has no interface or implementation to switch to.",
    );
    return;
  }
  await vscode.window.showTextDocument(reply.client.protocol2CodeConverter.asUri(counterpart.uri));
}
