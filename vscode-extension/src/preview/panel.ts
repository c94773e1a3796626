// The preview panel: follows the cursor, asks the server for a scene, and passes it on.

import * as vscode from "vscode";
import { copyAsLatex } from "../export";
import type { FromWebview, Memory, Range, ToWebview, View } from "../protocol";
import type { Server } from "../server";
import { LANGUAGE, activeEditor, debounced, isOurs, saveBeside, toRange } from "../text";
import { Follower } from "./follower";
import { page } from "./page";
import { saveRun } from "./runs";

const TYPE = "memsyn.preview";

export class Preview implements vscode.Disposable {
  private readonly focusChanged = new vscode.EventEmitter<void>();
  readonly onDidChangeFocus = this.focusChanged.event;
  private panel: vscode.WebviewPanel | undefined;
  /** The editor that is followed; it stays so while the focus is elsewhere. */
  private editor: vscode.TextEditor | undefined;
  private follower = new Follower("", "source");
  private pending: vscode.CancellationTokenSource | undefined;
  private hasOpened = false;
  private readonly refreshSoon = debounced(60, () => this.refresh());
  private readonly subscriptions: vscode.Disposable[];

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly server: Server,
  ) {
    const follow = (): void => this.follow();
    this.subscriptions = [
      this.focusChanged,
      server.onDidChange(this.refreshSoon),
      vscode.window.registerWebviewPanelSerializer(TYPE, {
        deserializeWebviewPanel: (panel, memory: Memory | undefined) =>
          Promise.resolve(this.restore(panel, memory)),
      }),
      vscode.window.onDidChangeActiveTextEditor(follow),
      vscode.window.onDidChangeVisibleTextEditors(follow),
      vscode.window.onDidChangeTextEditorSelection(
        ({ textEditor }) => textEditor === activeEditor() && follow(),
      ),
      vscode.workspace.onDidOpenTextDocument(follow),
      vscode.workspace.onDidCloseTextDocument(follow),
      vscode.workspace.onDidChangeTextDocument(
        ({ document }) => document === this.editor?.document && this.refreshSoon(),
      ),
    ];
    follow();
  }

  /** The editor that commands are about: the followed one, while the preview has the focus. */
  editorInUse(): vscode.TextEditor | undefined {
    const isFollowed = this.panel?.active && !this.editor?.document.isClosed;
    return activeEditor() ?? (isFollowed ? this.editor : undefined);
  }

  viewInUse(): View {
    return this.panel?.active ? (this.follower.scene?.view ?? "source") : "source";
  }

  show(): void {
    if (this.panel) {
      return this.panel.reveal(undefined, true);
    }
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    this.adopt(vscode.window.createWebviewPanel(TYPE, "memsyn preview", place));
  }

  /** The panel is left open, so that VS Code brings it back after a reload. */
  dispose(): void {
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private follow(): void {
    const visible = vscode.window.visibleTextEditors.filter(({ document }) => isOurs(document));
    const remembered = visible.find(({ document }) => document.uri.toString() === this.follower.uri);
    this.editor = activeEditor() ?? this.editor ?? remembered ?? visible[0];
    const document = this.editor?.document;
    if (document && document.uri.toString() !== this.follower.uri) {
      this.follower = new Follower(document.uri.toString(), this.follower.view);
    }
    const isWanted = vscode.workspace.getConfiguration("memsyn").get("preview.openAutomatically");
    if (isWanted && !this.hasOpened && document?.languageId === LANGUAGE && !hasPreviewTab()) {
      this.show();
    }
    this.refreshSoon();
  }

  private restore(panel: vscode.WebviewPanel, memory: Memory | undefined): void {
    if (this.panel) {
      return void panel.dispose();
    }
    if (memory) {
      this.follower = Object.assign(new Follower(memory.uri, memory.view), { fired: memory.fired });
      this.editor = undefined;
    }
    this.adopt(panel);
    this.follow();
    this.focusChanged.fire();
  }

  private adopt(panel: vscode.WebviewPanel): void {
    const dist = vscode.Uri.joinPath(this.context.extensionUri, "dist");
    panel.webview.options = { enableScripts: true, localResourceRoots: [dist] };
    panel.iconPath = vscode.Uri.joinPath(this.context.extensionUri, "media", "icon.svg");
    panel.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message));
    panel.onDidChangeViewState(() => this.focusChanged.fire());
    panel.onDidDispose(() => (this.panel = undefined));
    panel.webview.html = page(panel.webview, dist);
    [this.panel, this.hasOpened] = [panel, true];
  }

  private async receive(message: FromWebview): Promise<void> {
    const { editor, follower } = this;
    switch (message.type) {
      case "reveal":
        return this.reveal(message.range);
      case "save":
        return (
          editor && saveBeside(editor.document, follower.scene?.block.name ?? "picture", "svg", message.svg)
        );
      case "latex":
        return copyAsLatex(this.server, editor, follower.scene?.view ?? "source");
      case "view":
        follower.choose(message.view);
        break;
      case "run":
        follower.run(message.fired, message.advance);
        break;
      case "pick":
        follower.picked.push(message.part);
        break;
      case "causes":
        follower.wantsCauses = message.isWanted;
        break;
      case "saveRun":
        if (editor && (await saveRun(this.server, editor, message.fired, message.forbidsLast))) {
          follower.run(message.fired.slice(0, message.forbidsLast ? -1 : undefined));
        }
        break;
      case "widen":
        follower.widened.push(message.part);
        break;
      // A page that has just loaded has no picture to keep.
      case "ready":
        follower.scene = undefined;
    }
    return this.refresh();
  }

  private async reveal(range: Range): Promise<void> {
    if (this.editor && this.editor.document.version === this.follower.scene?.version) {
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
    const { token } = (this.pending = new vscode.CancellationTokenSource());
    const message: ToWebview | undefined =
      !editor || editor.document.isClosed || !isOurs(editor.document)
        ? { type: "empty", reason: "Open a .msyn file to see it here." }
        : await this.follower.next(this.server, editor, token);
    if (message) {
      void this.panel?.webview.postMessage(message);
    }
  }
}

/** After a reload, the tab is there before its panel is. */
function hasPreviewTab(): boolean {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  return tabs.some(({ input }) => input instanceof vscode.TabInputWebview && input.viewType.endsWith(TYPE));
}
