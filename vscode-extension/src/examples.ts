// "New Spec from Example".

import * as vscode from "vscode";

import { openUntitled } from "./text";

const FIRST = "pump.msyn";

export async function newFromExample(context: vscode.ExtensionContext): Promise<void> {
  const folder = vscode.Uri.joinPath(context.extensionUri, "dist", "examples");
  const names = (await vscode.workspace.fs.readDirectory(folder)).map(([name]) => name);
  names.sort((a, b) => Number(b === FIRST) - Number(a === FIRST) || a.localeCompare(b));
  const items = names.map(async (name) => {
    const text = Buffer.from(
      await vscode.workspace.fs.readFile(vscode.Uri.joinPath(folder, name)),
    ).toString();
    return { label: name.replace(/\.msyn$/, ""), detail: /^\/\/ (.*)/.exec(text)?.[1], text };
  });
  const picked = await vscode.window.showQuickPick(Promise.all(items), {
    placeHolder: "Start from which example?",
    matchOnDetail: true,
  });
  if (picked) {
    await openUntitled(picked.text);
  }
}
