// Chooses the server's executable. The result is always an absolute path, so that the operating
// system never searches the working directory.

import { execFile } from "node:child_process";
import * as fs from "node:fs";
import * as os from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

export interface Surroundings {
  /** The value of `surmise.server.path`. */
  setting: string;
  /** The value of `PATH`. */
  searchPath: string;
  extensionFolder: string;
  workspaceFolders: string[];
  isTrusted: boolean;
}

const SUFFIX = process.platform === "win32" ? ".exe" : "";
const VERSION_TIMEOUT_MS = 20_000;

/** Throws an error that says what to do, if there is no server. */
export function findExecutable(surroundings: Surroundings): string {
  const setting = surroundings.setting.trim();
  if (setting !== "") {
    return configured(setting, surroundings);
  }
  const found = onSearchPath("surmise", surroundings) ?? bundled(surroundings.extensionFolder);
  if (found === undefined) {
    throw new Error(
      "The Surmise server was not found. Install the extension's package for this platform, " +
        "put surmise on PATH, or set surmise.server.path.",
    );
  }
  return found;
}

/** The language client would start a wrong program five times, and then never finish starting. */
export async function ensureIsSurmise(command: string, cwd: string): Promise<void> {
  try {
    const options = { cwd, timeout: VERSION_TIMEOUT_MS };
    const { stdout } = await promisify(execFile)(command, ["--version"], options);
    if (!stdout.startsWith("surmise ")) {
      throw new Error(`--version printed: ${stdout}`);
    }
  } catch (cause) {
    throw new Error(
      `${command} does not run as a Surmise server. ` +
        "Set surmise.server.path to one that was built for this machine.",
      { cause },
    );
  }
}

function configured(setting: string, surroundings: Surroundings): string {
  const written = setting.replace(/^~(?=[/\\])/, () => os.homedir());
  const [folder] = surroundings.workspaceFolders;
  let found: string | undefined;
  if (path.isAbsolute(written)) {
    found = executableAt(written);
  } else if (path.basename(written) === written) {
    found = onSearchPath(written, surroundings);
  } else if (!surroundings.isTrusted) {
    throw new Error(
      `surmise.server.path is "${setting}", which is relative to a workspace that is not trusted. ` +
        "Trust the workspace, or clear the setting to use the bundled server.",
    );
  } else if (folder !== undefined) {
    found = executableAt(path.resolve(folder, written));
  }
  if (found === undefined) {
    throw new Error(
      `surmise.server.path is "${setting}", but there is no such executable. ` +
        "Correct the setting, or clear it to use the bundled server.",
    );
  }
  return found;
}

function onSearchPath(name: string, surroundings: Surroundings): string | undefined {
  const untrusted = surroundings.isTrusted ? [] : surroundings.workspaceFolders;
  return surroundings.searchPath
    .split(path.delimiter)
    .filter((folder) => path.isAbsolute(folder))
    .map((folder) => executableAt(path.join(folder, name)))
    .find((file) => file !== undefined && !untrusted.some((folder) => holds(folder, file)));
}

function bundled(extensionFolder: string): string | undefined {
  const file = path.join(extensionFolder, "server", `surmise${SUFFIX}`);
  // Some ways of installing an extension drop the permissions of its files.
  if (fs.existsSync(file) && !isExecutable(file)) {
    fs.chmodSync(file, 0o755);
  }
  return executableAt(file);
}

function executableAt(file: string): string | undefined {
  return [file + SUFFIX, file].find(isExecutable);
}

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Whether what is in `folder` decides what `file` is, by holding it or a link on the way to it. */
function holds(folder: string, file: string): boolean {
  const spellings = (it: string): string[] => (fs.existsSync(it) ? [it, fs.realpathSync(it)] : []);
  const isInside = (outer: string, inner: string): boolean => {
    const relative = path.relative(outer, inner);
    return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
  };
  const places = [...spellings(file), ...spellings(path.dirname(file))];
  return spellings(folder).some((outer) => places.some((inner) => isInside(outer, inner)));
}
