// The verdict on the block under the cursor, in the status bar.

import * as vscode from "vscode";

import type { Block, Verdicts } from "./protocol";
import type { Server } from "./server";
import { activeEditor, blockAt, debounced, literal } from "./text";

const ICONS: Record<Block["verdict"], string> = {
  yes: "$(pass)",
  no: "$(error)",
  errors: "$(warning)",
  undecided: "$(question)",
};
/** A verdict that comes sooner than this replaces the last one without a spinner between. */
const SLOW = 300;

export class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("memsyn.verdict", vscode.StatusBarAlignment.Left);
  private readonly subscriptions: vscode.Disposable[];
  private turn = 0;

  constructor(private readonly server: Server) {
    this.item.name = "memsyn verdict";
    const refresh = debounced(50, () => this.refresh());
    this.subscriptions = [
      this.item,
      server.onDidChange(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      vscode.window.onDidChangeTextEditorSelection(refresh),
      vscode.workspace.onDidOpenTextDocument(refresh),
      vscode.workspace.onDidChangeTextDocument(
        ({ document }) => document === activeEditor()?.document && refresh(),
      ),
    ];
    refresh();
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private async refresh(): Promise<void> {
    const [editor, turn] = [activeEditor(), ++this.turn];
    if (!editor) {
      return this.item.hide();
    }
    if (this.server.hasFailed) {
      return this.show("$(error) memsyn is not running", "Restart the server", "memsyn.restartServer");
    }
    const spinner = setTimeout(() => turn === this.turn && this.show("$(sync~spin) Deciding…"), SLOW);
    const verdicts = await this.server.request<Verdicts>("memsyn/verdicts", editor.document);
    clearTimeout(spinner);
    if (turn === this.turn) {
      const block = blockAt(verdicts?.blocks ?? [], editor.selection.active);
      this.show(
        block
          ? `${ICONS[block.verdict]} ${literal(`${block.name.slice(0, 40)}: ${block.summary}`)}`
          : "memsyn",
      );
    }
  }

  private show(text: string, tooltip = "Open the preview", command = "memsyn.showPreview"): void {
    Object.assign(this.item, { text, tooltip, command });
    this.item.show();
  }
}
