// VS Code closes a body as it is opened. Someone who types the `}` all the same must not get two.

import * as vscode from "vscode";
import { LANGUAGE } from "./text";

/** Counting braces in a larger text would be felt. */
const MOST_LINES = 20_000;
/** The milliseconds for the cursor to catch up with a change. */
const SETTLING = 10;

export function overtypeClosingBraces(): vscode.Disposable {
  let typed = 0;
  const tidy = async (editor: vscode.TextEditor): Promise<void> => {
    while (typed > 0) {
      await new Promise((resolve) => setTimeout(resolve, SETTLING));
      const spare = spareBrace(editor);
      const options = { undoStopBefore: false, undoStopAfter: false };
      // An edit is refused if another key came first. It is then tried again, on the new text.
      if (!spare || (await editor.edit((edit) => edit.delete(spare), options))) {
        typed--;
      }
    }
  };
  return vscode.workspace.onDidChangeTextDocument(({ document, contentChanges, reason }) => {
    const [editor, change] = [vscode.window.activeTextEditor, contentChanges[0]];
    const isTyped = contentChanges.length === 1 && !reason && /^[ \t]*\}$/.test(change?.text ?? "");
    if (!change || !isTyped || document !== editor?.document || document.languageId !== LANGUAGE) {
      return;
    }
    const isAlone = document.lineAt(change.range.start.line).text.trim() === "}";
    if (isAlone && document.lineCount <= MOST_LINES && ++typed === 1) {
      tidy(editor).catch(() => (typed = 0));
    }
  });
}

/** The line below the cursor, if it holds only a `}` and the text has more of those than it opens. */
function spareBrace({ document, selection }: vscode.TextEditor): vscode.Range | undefined {
  const { line } = selection.active;
  if (line + 1 >= document.lineCount || document.lineAt(line + 1).text.trim() !== "}") {
    return undefined;
  }
  const code = document.getText().replace(/"(\\.|[^"\n])*"|(\/\/|#).*/g, "");
  return code.split("}").length > code.split("{").length
    ? new vscode.Range(document.lineAt(line).range.end, document.lineAt(line + 1).range.end)
    : undefined;
}
