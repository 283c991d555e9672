import * as vscode from "vscode";

import { switchToCounterpart } from "./counterpart";
import { Explanations } from "./explanations";
import { openSample } from "./samples";
import { searchByType } from "./search";
import { SelectionTypes } from "./selection";
import { Server } from "./server";

/** The settings that the extension acts on. The server reads the others itself. */
const RESTARTING_SETTINGS = ["surmise.server", "surmise.enable"];
/** Changes come in bursts, and the client must finish telling the old server of them. */
const RESTART_DELAY_MS = 100;

let running: Server | undefined;
let pendingRestart: NodeJS.Timeout | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Surmise", { log: true });
  const server = new Server(context.extensionPath, log);
  const explanations = new Explanations(server, context.extensionUri);
  const selectionTypes = new SelectionTypes(server);
  const restartSoon = (): void => {
    clearTimeout(pendingRestart);
    pendingRestart = setTimeout(() => void server.restart(), RESTART_DELAY_MS);
  };
  running = server;
  context.subscriptions.push(
    log,
    explanations,
    selectionTypes,
    vscode.commands.registerCommand("surmise.explainType", () => explanations.showAtCursor()),
    vscode.commands.registerCommand("surmise.switchInterface", () => switchToCounterpart(server)),
    vscode.commands.registerCommand("surmise.typeOfSelection", () => selectionTypes.showOrWiden()),
    vscode.commands.registerCommand("surmise.searchByType", () => searchByType(server)),
    vscode.commands.registerCommand("surmise.openSample", (language?: string) =>
      openSample(context.extensionUri, language),
    ),
    vscode.commands.registerCommand("surmise.restartServer", () => server.restart()),
    vscode.commands.registerCommand("surmise.showLog", () => {
      log.show();
    }),
    vscode.workspace.onDidGrantWorkspaceTrust(restartSoon),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (RESTARTING_SETTINGS.some((section) => change.affectsConfiguration(section))) {
        restartSoon();
      }
    }),
  );
  await server.restart();
}

export async function deactivate(): Promise<void> {
  clearTimeout(pendingRestart);
  await running?.stop();
}
