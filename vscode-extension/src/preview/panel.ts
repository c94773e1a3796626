// The preview panel: follows the cursor, asks the server for a scene, and passes it on.

import * as vscode from "vscode";

import type { FromWebview, Range, Scene, ToWebview, View } from "../protocol";
import type { Server } from "../server";
import { LANGUAGE, activeEditor, debounced, saveBeside, toRange } from "../text";
import { page } from "./page";

export class Preview implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** The editor that is followed; it stays so while the focus is elsewhere. */
  private editor = activeEditor();
  private scene: Scene | undefined;
  private view: View = "source";
  private fired: string[] = [];
  private pending: vscode.CancellationTokenSource | undefined;
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    const refresh = debounced(60, () => this.refresh());
    const follow = (): void => {
      const editor = activeEditor() ?? this.editor;
      if (editor?.document !== this.editor?.document) {
        [this.fired, this.scene] = [[], undefined];
      }
      this.editor = editor;
      refresh();
    };
    this.subscriptions = [
      server.onDidChange(refresh),
      vscode.window.onDidChangeActiveTextEditor(follow),
      vscode.window.onDidChangeTextEditorSelection(
        ({ textEditor }) => textEditor === activeEditor() && follow(),
      ),
      vscode.workspace.onDidOpenTextDocument(follow),
      vscode.workspace.onDidCloseTextDocument(follow),
      vscode.workspace.onDidChangeTextDocument(
        ({ document }) => document === this.editor?.document && refresh(),
      ),
    ];
  }

  show(): void {
    this.editor = activeEditor() ?? this.editor;
    if (this.panel) {
      return this.panel.reveal(undefined, true);
    }
    const dist = vscode.Uri.joinPath(this.context.extensionUri, "dist");
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel = vscode.window.createWebviewPanel("memsyn.preview", "memsyn preview", place, {
      enableScripts: true,
      localResourceRoots: [dist],
    });
    panel.iconPath = vscode.Uri.joinPath(this.context.extensionUri, "media", "icon.svg");
    panel.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message));
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.html = page(panel.webview, dist);
    this.panel = panel;
  }

  dispose(): void {
    this.panel?.dispose();
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private async receive(message: FromWebview): Promise<void> {
    switch (message.type) {
      case "reveal":
        return this.reveal(message.range);
      case "save":
        return (
          this.editor &&
          saveBeside(this.editor.document, this.scene?.block.name ?? "picture", "svg", message.svg)
        );
      case "view":
        this.view = message.view;
        break;
      case "run":
        this.fired = message.fired;
        break;
      case "ready":
    }
    return this.refresh();
  }

  private async reveal(range: Range): Promise<void> {
    if (this.editor && this.editor.document.version === this.scene?.version) {
      const { document, viewColumn } = this.editor;
      const { start, end } = toRange(range);
      const editor = await vscode.window.showTextDocument(document, {
        viewColumn: viewColumn ?? vscode.ViewColumn.One,
      });
      editor.selection = new vscode.Selection(start, end);
      editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
    }
  }

  private async refresh(): Promise<void> {
    this.pending?.cancel();
    const editor = this.editor;
    if (!this.panel?.visible) {
      return;
    }
    if (!editor || editor.document.isClosed || editor.document.languageId !== LANGUAGE) {
      return this.post({ type: "empty", reason: "Open a .msyn file to see it here." });
    }
    const { token } = (this.pending = new vscode.CancellationTokenSource());
    // Inside a selected arc, the cursor at its end would stand on its target state.
    const { start, end, isEmpty, isSingleLine } = editor.selection;
    const { line, character } =
      isEmpty || !isSingleLine ? end : start.translate(0, (end.character - start.character) >> 1);
    const mostStates = vscode.workspace.getConfiguration("memsyn").get<number>("limits.previewStates");
    const params = { position: { line, character }, view: this.view, fired: this.fired, mostStates };
    const scene = await this.server.request<Scene>("memsyn/preview", editor.document, params, token);
    if (token.isCancellationRequested || (scene === undefined && !this.server.hasFailed)) {
      return;
    }
    if (!scene) {
      return this.post({
        type: "empty",
        reason:
          scene === null ? "This file has no spec, net or system yet." : "The memsyn server is not running.",
      });
    }
    const isOtherBlock = this.scene !== undefined && this.scene.block.name !== scene.block.name;
    this.scene = scene;
    if (isOtherBlock && this.fired.length > 0) {
      this.fired = [];
      return this.refresh();
    }
    this.post({ type: "scene", scene });
  }

  private post(message: ToWebview): void {
    void this.panel?.webview.postMessage(message);
  }
}
