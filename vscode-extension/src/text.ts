// Small helpers that several features share.

import * as vscode from "vscode";

import type { Block, Range } from "./protocol";

export const LANGUAGE = "msyn";

/** VS Code reads `[text](link)` in notifications and `$(icon)` in labels; users' names must stay text. */
export function literal(text: string): string {
  return text.replaceAll("](", "]\u200b(").replaceAll("$(", "$\u200b(");
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** The last block that starts at or before the cursor, as in the preview. */
export function blockAt(blocks: Block[], cursor: vscode.Position): Block | undefined {
  return blocks.findLast((block) => toRange(block.range).start.isBeforeOrEqual(cursor)) ?? blocks[0];
}

export function activeEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.languageId === LANGUAGE ? editor : undefined;
}

export async function openUntitled(content: string): Promise<void> {
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ language: LANGUAGE, content }),
  );
}

/** Asks where to save something made from a document, and saves it there. */
export async function saveBeside(
  document: vscode.TextDocument,
  name: string,
  ending: string,
  text: string,
): Promise<void> {
  const folder = document.isUntitled
    ? vscode.workspace.workspaceFolders?.[0]?.uri
    : vscode.Uri.joinPath(document.uri, "..");
  const file = `${name.replace(/[^\p{L}\p{N}_-]+/gu, "_")}.${ending}`;
  const defaultUri = folder && vscode.Uri.joinPath(folder, file);
  const target = await vscode.window.showSaveDialog({ defaultUri, filters: { [ending]: [ending] } });
  if (target) {
    await vscode.workspace.fs.writeFile(target, Buffer.from(text));
  }
}

/** Runs `work` once things have been quiet for a moment. */
export function debounced(milliseconds: number, work: () => Promise<void>): () => void {
  let timer: NodeJS.Timeout | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(() => void work(), milliseconds);
  };
}
