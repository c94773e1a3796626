// The verdict on the block under the cursor, in the status bar.

import * as vscode from "vscode";

import type { Preview } from "./preview/panel";
import type { Block, Verdicts } from "./protocol";
import type { Server } from "./server";
import { LANGUAGE, blockAt, debounced, literal } from "./text";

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

  constructor(
    private readonly server: Server,
    private readonly preview: Preview,
  ) {
    this.item.name = "memsyn verdict";
    const refresh = debounced(50, () => this.refresh());
    this.subscriptions = [
      this.item,
      server.onDidChange(refresh),
      preview.onDidChangeFocus(refresh),
      vscode.window.onDidChangeActiveTextEditor(refresh),
      vscode.window.onDidChangeTextEditorSelection(refresh),
      vscode.workspace.onDidOpenTextDocument(refresh),
      vscode.workspace.onDidChangeTextDocument(
        ({ document }) => document === preview.editorInUse()?.document && refresh(),
      ),
    ];
    refresh();
  }

  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private async refresh(): Promise<void> {
    const [editor, turn] = [this.preview.editorInUse(), ++this.turn];
    if (!editor) {
      return this.hide();
    }
    if (this.server.hasFailed) {
      return this.show("$(error) memsyn is not running", "Restart the server", "memsyn.restartServer");
    }
    const spinner = setTimeout(() => turn === this.turn && this.show("$(sync~spin) Deciding…"), SLOW);
    const verdicts = await this.server.request<Verdicts>("memsyn/verdicts", editor.document);
    clearTimeout(spinner);
    if (turn === this.turn) {
      const block = blockAt(verdicts?.blocks ?? [], editor.selection.active);
      if (block) {
        this.show(`${ICONS[block.verdict]} ${literal(`${block.name.slice(0, 40)}: ${block.summary}`)}`);
      } else if (editor.document.languageId === LANGUAGE) {
        this.show("memsyn");
      } else {
        this.hide();
      }
    }
  }

  /** The commands for a document come and go with the verdict. */
  private hide(): void {
    this.item.hide();
    void vscode.commands.executeCommand("setContext", "memsyn.hasDocument", false);
  }

  private show(text: string, tooltip = "Open the preview", command = "memsyn.showPreview"): void {
    Object.assign(this.item, { text, tooltip, command });
    this.item.show();
    void vscode.commands.executeCommand("setContext", "memsyn.hasDocument", true);
  }
}
