// "Import…" and "Export as…", by way of the command line.

import * as vscode from "vscode";

import type { Block, Verdicts } from "./protocol";
import type { Finished, Server } from "./server";
import { activeEditor, blockAt, literal, openUntitled, saveBeside } from "./text";

interface Target extends vscode.QuickPickItem {
  to: string;
  ending: string;
  holds: "spec" | "net" | "any";
}

const TARGETS: Target[] = [
  { label: "APT", to: "apt", ending: "apt", holds: "any" },
  { label: "Aldebaran", to: "aut", ending: "aut", holds: "spec" },
  { label: "petrify state graph", to: "sg", ending: "sg", holds: "spec" },
  { label: "PNML", to: "pnml", ending: "pnml", holds: "net" },
  { label: "P-Lingua (pLinguaCore)", to: "pli", ending: "pli", holds: "net" },
  { label: "P-Lingua 5", to: "pli5", ending: "pli", holds: "net" },
  { label: "Graphviz", to: "dot", ending: "dot", holds: "any" },
  { label: "JSON", to: "json", ending: "json", holds: "any" },
];

export async function importFile(server: Server, given?: vscode.Uri): Promise<void> {
  const filters = {
    "Transition systems, nets and P systems": ["apt", "aut", "sg", "g", "pnml", "xml", "tapn", "pli"],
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
  const done = await run(server, "import", ["convert", "--to", "msyn", "--", file], input);
  if (done !== undefined) {
    await openUntitled(done);
  }
}

export async function exportBlock(server: Server): Promise<void> {
  const editor = activeEditor();
  const verdicts = editor && (await server.request<Verdicts>("memsyn/verdicts", editor.document));
  const block = editor && blockAt(verdicts?.blocks ?? [], editor.selection.active);
  if (!editor || !block) {
    return void vscode.window.showInformationMessage("Put the cursor in a spec, net or system to export it.");
  }
  const placeHolder = `Export ${block.kind} ${block.name} as…`;
  const target = await vscode.window.showQuickPick(targetsFor(block), { placeHolder });
  if (!target) {
    return;
  }
  const args = [commandFor(block, target), "--from=msyn", `--to=${target.to}`, `--block=${block.name}`, "-"];
  const done = await run(server, "export", args, editor.document.getText());
  if (done !== undefined) {
    await saveBeside(editor.document, block.name, target.ending, done);
  }
}

/** A format that holds only the other kind of block gets what is synthesised or explored. */
function commandFor(block: Block, target: Target): "convert" | "synth" | "explore" {
  if (block.kind === "spec") {
    return target.holds === "net" ? "synth" : "convert";
  }
  return target.holds === "spec" ? "explore" : "convert";
}

function targetsFor(block: Block): Target[] {
  const remarks = {
    convert: "",
    synth: " (what is synthesised from it)",
    explore: " (its reachability graph)",
  };
  return TARGETS.map((target) => ({
    ...target,
    description: `.${target.ending}${remarks[commandFor(block, target)]}`,
  }));
}

/** The output, if the command succeeds. Its errors and warnings are shown, and logged in full. */
async function run(
  server: Server,
  verb: string,
  args: string[],
  input: Uint8Array | string,
): Promise<string | undefined> {
  const progress = { location: vscode.ProgressLocation.Window, title: `memsyn: ${verb}ing` };
  const done = await vscode.window.withProgress(progress, () => server.run(args, input));
  const hasFailed = done.failure !== undefined;
  if (hasFailed || done.stderr) {
    server.log.warn(`\n${done.stderr || done.failure}`);
    const shown = hasFailed
      ? vscode.window.showErrorMessage(literal(`Cannot ${verb}: ${headlines(done)}`), "Show Log")
      : vscode.window.showWarningMessage(literal(`Changed on ${verb}: ${headlines(done)}`), "Show Log");
    void shown.then((choice) => choice && server.log.show());
  }
  return hasFailed ? undefined : done.stdout;
}

function headlines({ stderr, failure }: Finished): string {
  const found = [...stderr.matchAll(/^(?:error|warning)(?:\[[\w-]+\])?: (.*)(?:\n *--> .*:(\d+):\d+$)?/gm)];
  const lines = found.slice(0, 3).map(([, message, line]) => (line ? `${message} (line ${line})` : message));
  return lines.join("; ") || (failure ?? "");
}
