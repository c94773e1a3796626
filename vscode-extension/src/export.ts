// "Export as…" and "Copy as LaTeX".

import * as vscode from "vscode";
import type { Export, Targets, View } from "./protocol";
import type { Server } from "./server";
import { literal, pointOf, saveBeside } from "./text";

/** By `--to`: a label and an ending. */
const FORMATS: Record<string, [string, string]> = {
  apt: ["APT", "apt"],
  aut: ["Aldebaran", "aut"],
  sg: ["petrify state graph", "sg"],
  g: ["petrify net", "g"],
  pnml: ["PNML", "pnml"],
  pli: ["P-Lingua (pLinguaCore)", "pli"],
  pli5: ["P-Lingua 5", "pli"],
  dot: ["Graphviz", "dot"],
  tikz: ["LaTeX (TikZ)", "tex"],
  json: ["JSON", "json"],
};

const REMARKS = {
  convert: "",
  synth: " (what is synthesised from it)",
  explore: " (its reachability graph)",
};

export async function exportBlock(server: Server, editor: vscode.TextEditor | undefined): Promise<void> {
  const offered = await ask<Targets>(server, editor, "memsyn/targets", {});
  if (!editor || !offered) {
    return;
  }
  const { block, targets } = offered;
  if (targets.length === 0) {
    return refuse(`${block.name} has errors. Mend them first.`);
  }
  const items = targets.map(({ to, way }) => {
    const [label, ending] = FORMATS[to] ?? [to, to];
    return { label, description: `.${ending}${REMARKS[way]}`, to, ending };
  });
  const picked = await vscode.window.showQuickPick(items, {
    placeHolder: `Export ${block.kind} ${block.name} as…`,
  });
  const text = picked && (await exported(server, editor, picked.to, "source"));
  if (picked && text !== undefined) {
    await saveBeside(editor.document, block.name, picked.ending, text);
  }
}

export async function copyAsLatex(
  server: Server,
  editor: vscode.TextEditor | undefined,
  view: View,
): Promise<void> {
  const text = await exported(server, editor, "tikz", view);
  if (text !== undefined) {
    await vscode.env.clipboard.writeText(text);
    vscode.window.setStatusBarMessage("$(check) Copied as LaTeX; it needs \\usepackage{tikz}", 6_000);
  }
}

async function exported(
  server: Server,
  editor: vscode.TextEditor | undefined,
  to: string,
  view: View,
): Promise<string | undefined> {
  const done = await ask<Export>(server, editor, "memsyn/export", { to, view });
  if (!done || "refusal" in done) {
    return done && refuse(done.refusal);
  }
  if (done.warnings.length > 0) {
    void vscode.window.showWarningMessage(literal(`Changed on export: ${done.warnings.join("; ")}`));
  }
  return done.text;
}

/** About the block under the cursor. Says why if there is no answer. */
async function ask<T>(
  server: Server,
  editor: vscode.TextEditor | undefined,
  method: string,
  params: object,
): Promise<T | undefined> {
  try {
    const answer =
      editor && (await server.demand<T>(method, editor.document, { position: pointOf(editor), ...params }));
    return answer ?? refuse("put the cursor in a spec, net or system.");
  } catch (error) {
    return refuse(error instanceof Error ? error.message : String(error));
  }
}

function refuse(reason: string): undefined {
  void vscode.window.showErrorMessage(literal(`Cannot export: ${reason}`));
}
