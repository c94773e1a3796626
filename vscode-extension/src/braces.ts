// VS Code closes a body as it is opened. Someone who types the `}` all the same must not get two. And
// it moves a typed `}` to the left only if it has had time to colour the lines above.

import * as vscode from "vscode";
import { LANGUAGE } from "./text";

/** Counting braces in a larger text would be felt. */
const MOST_LINES = 20_000;
/** The milliseconds for the cursor to catch up with a change. */
const SETTLING = 10;
/** Someone who is further on than so many lines has gone elsewhere. */
const MOST_AHEAD = 30;

export function overtypeClosingBraces(): vscode.Disposable {
  /** The lines where a `}` was typed, and is yet to be looked at. */
  let typed: number[] = [];
  const tidy = async (editor: vscode.TextEditor): Promise<void> => {
    for (let line = typed[0]; line !== undefined; line = typed[0]) {
      await new Promise((resolve) => setTimeout(resolve, SETTLING));
      const edits = editsFor(editor, line);
      const apply = (builder: vscode.TextEditorEdit): void =>
        edits.forEach((it) => builder.replace(it.range, it.newText));
      // An edit is refused if another key came first. It is then made afresh, for the new text.
      if (edits.length === 0 || (await editor.edit(apply, { undoStopBefore: false, undoStopAfter: false }))) {
        typed.shift();
      }
    }
  };
  return vscode.workspace.onDidChangeTextDocument(({ document, contentChanges, reason }) => {
    const [editor, change] = [vscode.window.activeTextEditor, contentChanges[0]];
    const isTyped = contentChanges.length === 1 && !reason && /^[ \t]*\}$/.test(change?.text ?? "");
    if (!change || !isTyped || document !== editor?.document || document.languageId !== LANGUAGE) {
      return;
    }
    const { line } = change.range.start;
    if (
      document.lineAt(line).text.trim() === "}" &&
      document.lineCount <= MOST_LINES &&
      typed.push(line) === 1
    ) {
      tidy(editor).catch(() => (typed = []));
    }
  });
}

function editsFor({ document, selection }: vscode.TextEditor, typed: number): vscode.TextEdit[] {
  const lines = document
    .getText()
    .replace(/"(\\.|[^"\n])*"|(\/\/|#).*/g, "_")
    .split("\n");
  const balance = (text: string): number => text.split("{").length - text.split("}").length;
  const indent = (line: number): string => /^[ \t]*/.exec(lines[line] ?? "")?.[0] ?? "";
  let [opener, depth] = [typed, -1];
  while (opener > 0 && depth < 0) {
    depth += balance(lines[--opener] ?? "");
  }
  const cursor = selection.active.line;
  if (depth < 0 || !lines[typed]?.trim().startsWith("}") || cursor < typed || cursor > typed + MOST_AHEAD) {
    return [];
  }

  // The lines typed since have taken the brace's indentation, and move with it.
  const [old, proper, edits] = [indent(typed), indent(opener), [] as vscode.TextEdit[]];
  for (let line = typed; line <= cursor && old !== proper; line++) {
    if (indent(line).startsWith(old)) {
      edits.push(vscode.TextEdit.replace(new vscode.Range(line, 0, line, old.length), proper));
    }
  }
  let spare = cursor + 1;
  while (lines[spare]?.trim() === "}" && indent(spare).length > proper.length) {
    spare++;
  }
  if (lines[spare]?.trim() === "}" && balance(lines.join("")) < 0) {
    const ends = [spare - 1, spare].map((line) => document.lineAt(line).range.end) as [
      vscode.Position,
      vscode.Position,
    ];
    edits.push(vscode.TextEdit.delete(new vscode.Range(...ends)));
  }
  return edits;
}
