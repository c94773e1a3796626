// Writes the player's steps into the spec.

import * as vscode from "vscode";
import type { SavedRun } from "../protocol";
import type { Server } from "../server";
import { pointOf, toRange } from "../text";

/** Returns whether the text was changed. */
export async function saveRun(
  server: Server,
  editor: vscode.TextEditor,
  fired: string[],
  forbidsLast: boolean,
): Promise<boolean> {
  const { document } = editor;
  const params = { position: pointOf(editor), fired, forbidsLast };
  const saved = await server.request<SavedRun>("memsyn/saveRun", document, params);
  if (saved && "refusal" in saved) {
    void vscode.window.showWarningMessage(saved.refusal);
    return false;
  }
  if (saved?.version !== document.version) {
    return false;
  }
  const edit = new vscode.WorkspaceEdit();
  saved.edits.forEach(({ range, newText }) => edit.replace(document.uri, toRange(range), newText));
  return vscode.workspace.applyEdit(edit);
}
