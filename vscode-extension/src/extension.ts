// The entry point. All logic is in the server; this only connects it to VS Code.

import * as vscode from "vscode";
import { overtypeClosingBraces } from "./braces";
import { newFromExample } from "./examples";
import { copyAsLatex, exportBlock } from "./export";
import { importFile } from "./import";
import { Preview } from "./preview/panel";
import { Server } from "./server";
import { StatusBar } from "./status";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const running = new Server(context);
  const preview = new Preview(context, running);
  server = running;

  const commands: Record<string, (uri?: vscode.Uri) => unknown> = {
    "memsyn.showPreview": () => preview.show(),
    "memsyn.newFromExample": () => newFromExample(context),
    "memsyn.import": (uri) => importFile(running, uri),
    "memsyn.export": () => exportBlock(running, preview.editorInUse()),
    "memsyn.copyAsLatex": () => copyAsLatex(running, preview.editorInUse(), preview.viewInUse()),
    "memsyn.restartServer": () => running.restart(),
    "memsyn.showLog": () => running.log.show(),
  };
  context.subscriptions.push(
    preview,
    new StatusBar(running, preview),
    overtypeClosingBraces(),
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, run)),
  );
  running.startIfNeeded();
}

export function deactivate(): Promise<void> | undefined {
  return server?.stop();
}
