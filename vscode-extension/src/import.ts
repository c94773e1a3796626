// "Import…", by way of the command line, which knows more encodings than an editor.

import * as vscode from "vscode";
import type { Finished, Server } from "./server";
import { literal, openUntitled } from "./text";

export async function importFile(server: Server, given?: vscode.Uri): Promise<void> {
  const filters = {
    "Transition systems, nets and P systems": [
      "apt",
      "ats",
      "apn",
      "aut",
      "sg",
      "g",
      "pnml",
      "xml",
      "tapn",
      "pli",
    ],
    "All files": ["*"],
  };
  const uri =
    given instanceof vscode.Uri
      ? given
      : (await vscode.window.showOpenDialog({ openLabel: "Import", filters }))?.[0];
  if (!uri) {
    return;
  }
  const [file, input] =
    uri.scheme === "file" ? [uri.fsPath, ""] : ["-", await vscode.workspace.fs.readFile(uri)];
  const done = await run(server, ["convert", "--to", "msyn", "--", file], input);
  if (done !== undefined) {
    await openUntitled(done);
  }
}

/** The output, if the command succeeds. Its errors and warnings are shown, and logged in full. */
async function run(server: Server, args: string[], input: Uint8Array | string): Promise<string | undefined> {
  const progress = { location: vscode.ProgressLocation.Window, title: "memsyn: importing" };
  const done = await vscode.window.withProgress(progress, () => server.run(args, input));
  const hasFailed = done.failure !== undefined;
  if (hasFailed || done.stderr) {
    server.log.warn(`\n${done.stderr || done.failure}`);
    const shown = hasFailed
      ? vscode.window.showErrorMessage(literal(`Cannot import: ${headlines(done)}`), "Show Log")
      : vscode.window.showWarningMessage(literal(`Changed on import: ${headlines(done)}`), "Show Log");
    void shown.then((choice) => choice && server.log.show());
  }
  return hasFailed ? undefined : done.stdout;
}

function headlines({ stderr, failure }: Finished): string {
  const found = [...stderr.matchAll(/^(?:error|warning)(?:\[[\w-]+\])?: (.*)(?:\n *--> .*:(\d+):\d+$)?/gm)];
  const lines = found.slice(0, 3).map(([, message, line]) => (line ? `${message} (line ${line})` : message));
  return lines.join("; ") || (failure ?? "");
}
