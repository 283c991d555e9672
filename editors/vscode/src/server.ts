// Starts and stops the server.

import * as readline from "node:readline";
import type { Readable } from "node:stream";
import * as vscode from "vscode";
import {
  ExecuteCommandRequest,
  type LanguageClient,
  type LanguageClientOptions,
} from "vscode-languageclient/node";

import { Client } from "./client";
import { ensureIsSurmise, findExecutable } from "./executable";
import { namesOnly } from "./tokens";

const SCHEMES = ["file", "untitled"];
/** These are chosen by name, since they have a language only if another extension gives them one. */
const BUILD_FILES = "**/{dune,dune-project,dune-workspace}";
/** The ids that other extensions give to files in our languages. */
const OTHER_IDS: Partial<Record<string, string[]>> = { ocaml: ["ocaml.interface"] };
/** The ids of the files that the server tells apart only by their names, so that they must be saved. */
const SAVED_IDS: Partial<Record<string, string[]>> = { ocaml: ["ocaml.menhir", "ocaml.ocamllex"] };

/** The answer to one of the server's commands, with where it was given. */
interface Reply {
  answer: unknown;
  editor: vscode.TextEditor;
  client: LanguageClient;
}

export class Server {
  /** Each start or stop waits for the one before, so two servers never run at once. */
  private latest: Promise<LanguageClient | undefined> = Promise.resolve(undefined);

  constructor(
    private readonly extensionFolder: string,
    private readonly log: vscode.LogOutputChannel,
  ) {}

  /**
   * Runs one of the server's commands on the selection, with any `further` fields in its argument.
   * If the server is not serving the file, the user is told so.
   */
  async runAtCursor(command: string, further: object = {}): Promise<Reply | undefined> {
    const editor = vscode.window.activeTextEditor;
    const client = editor && (await this.clientFor(editor.document));
    if (!editor || !client) {
      void vscode.window.showInformationMessage("Surmise is not running for this file.");
      return undefined;
    }
    const place = client.code2ProtocolConverter.asTextDocumentPositionParams(
      editor.document,
      editor.selection.start,
    );
    const range = client.code2ProtocolConverter.asRange(editor.selection);
    const request = { command, arguments: [{ ...place, range, ...further }] };
    const answer: unknown = await client.sendRequest(ExecuteCommandRequest.type, request);
    return { answer, editor, client };
  }

  /** The client, if it is running and has been given the document. */
  private async clientFor(document: vscode.TextDocument): Promise<LanguageClient | undefined> {
    const client = await this.latest;
    const isServed = vscode.languages.match(documentSelector(), document) > 0;
    return isServed && client?.isRunning() ? client : undefined;
  }

  async restart(): Promise<void> {
    this.latest = this.stop().then(() => this.start());
    await this.latest;
  }

  async stop(): Promise<void> {
    this.latest = this.latest.then(async (client) => {
      await client?.dispose().catch((error: unknown) => {
        this.log.warn(`The server did not stop cleanly: ${messageOf(error)}`);
      });
      return undefined;
    });
    await this.latest;
  }

  private async start(): Promise<LanguageClient | undefined> {
    if (documentSelector().length === 0) {
      this.log.info("Every language is switched off.");
      return undefined;
    }
    try {
      const command = findExecutable({
        setting: vscode.workspace.getConfiguration("surmise").get("server.path", ""),
        searchPath: process.env.PATH ?? "",
        extensionFolder: this.extensionFolder,
        workspaceFolders: vscode.workspace.workspaceFolders?.map((it) => it.uri.fsPath) ?? [],
        isTrusted: vscode.workspace.isTrusted,
      });
      this.log.info(`Starting ${command}`);
      // The default working directory is the workspace, where Windows would look for libraries.
      const cwd = this.extensionFolder;
      await ensureIsSurmise(command, cwd);
      const executable = { command, args: ["lsp"], options: { cwd } };
      const client = new Client("surmise", "Surmise", executable, this.clientOptions());
      await client.start();
      return client;
    } catch (error) {
      void this.report(error);
      return undefined;
    }
  }

  private clientOptions(): LanguageClientOptions {
    return {
      documentSelector: [...documentSelector(), ...buildFileSelector()],
      outputChannel: this.log,
      stdioOptions: { stdout: forwardLog, stderr: forwardLog },
      // Known from the start, so that nothing is first shown under the default settings.
      initializationOptions: () => vscode.workspace.getConfiguration().get("surmise"),
      middleware: namesOnly(() => this.latest),
    };
  }

  private async report(error: unknown): Promise<void> {
    const problem = messageOf(error);
    this.log.error(problem);
    if (error instanceof Error && error.cause !== undefined) {
      this.log.error(messageOf(error.cause));
    }
    const choice = await vscode.window.showErrorMessage(problem, "Open Settings", "Show Log");
    if (choice === "Open Settings") {
      await openPathSetting();
    } else if (choice === "Show Log") {
      this.log.show();
    }
  }
}

/** Opens the tab of the settings where the path is set, or else where it can be. */
async function openPathSetting(): Promise<void> {
  const query = "surmise.server.path";
  let command = "workbench.action.openSettings";
  if (vscode.workspace.getConfiguration().inspect(query)?.workspaceValue !== undefined) {
    command = "workbench.action.openWorkspaceSettings";
  } else if (vscode.env.remoteName !== undefined) {
    command = "workbench.action.openRemoteSettings";
  }
  await vscode.commands.executeCommand(command, { query });
}

/** The build files of the languages that are switched on. They have diagnostics and fixes only. */
function buildFileSelector(): { pattern: string; scheme: string }[] {
  const isOn = documentSelector().some(({ language }) => language === "ocaml");
  return isOn ? [{ pattern: BUILD_FILES, scheme: "file" }] : [];
}

function documentSelector(): { language: string; scheme: string }[] {
  const switches = vscode.workspace.getConfiguration("surmise").get<object>("enable", {});
  return Object.entries(switches)
    .filter(([, isOn]) => isOn !== false)
    .flatMap(([id]) => [
      ...[id, ...(OTHER_IDS[id] ?? [])].flatMap((language) =>
        SCHEMES.map((scheme) => ({ language, scheme })),
      ),
      ...(SAVED_IDS[id] ?? []).map((language) => ({ language, scheme: "file" })),
    ]);
}

/** A line of the server's log has a time and a level. Anything else, such as a panic, is an error. */
function forwardLog(input: Readable, log: vscode.LogOutputChannel): void {
  readline.createInterface({ input }).on("line", (line) => {
    const [, level, message = line] = /^\S+ +(TRACE|DEBUG|INFO|WARN|ERROR) (.*)/.exec(line) ?? [];
    if (level === undefined || level === "ERROR") {
      log.error(message);
    } else if (level === "WARN") {
      log.warn(message);
    } else {
      // `SURMISE_LOG` has already chosen how much to show.
      log.info(message);
    }
  });
}

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
