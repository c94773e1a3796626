// Small helpers that several features share.

import * as vscode from "vscode";

import type { Block, Position, Range } from "./protocol";

export const LANGUAGE = "msyn";

/** Other tools' files go by their ending, so that `.g` and XML keep whatever language they have. */
export const SELECTOR = [
  { language: LANGUAGE },
  { pattern: "**/*.{apt,ats,apn,aut,sg,g,pli,pnml,APT,ATS,APN,AUT,SG,G,PLI,PNML}" },
];

export function isOurs(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SELECTOR, document) > 0;
}

/** Inside a selected arc, the cursor at its end would stand on its target state. */
export function pointOf(editor: vscode.TextEditor): Position {
  const { start, end, isEmpty, isSingleLine } = editor.selection;
  const { line, character } =
    isEmpty || !isSingleLine ? end : start.translate(0, (end.character - start.character) >> 1);
  return { line, character };
}

/** VS Code reads `[text](link)` in notifications and `$(icon)` in labels; users' names must stay text. */
export function literal(text: string): string {
  return text.replaceAll("](", "]\u200b(").replaceAll("$(", "$\u200b(");
}

export function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** As in the preview: the lines between two blocks go with the second, whose comment they are. */
export function blockAt(blocks: Block[], cursor: vscode.Position): Block | undefined {
  const at = blocks.findLastIndex((block) => toRange(block.range).start.isBeforeOrEqual(cursor));
  const isPast = cursor.line > (blocks[at]?.range.end.line ?? -1);
  return blocks[at + Number(isPast)] ?? blocks[at];
}

export function activeEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor && isOurs(editor.document) ? editor : undefined;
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
