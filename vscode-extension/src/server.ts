// Finds the server, keeps it running, and says what to do when that fails.

import { execFile } from "node:child_process";
import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import {
  CloseAction,
  ErrorAction,
  type ErrorHandler,
  RevealOutputChannelOn,
  State,
} from "vscode-languageclient/node";

import { Client, middleware, traceChannel } from "./client";
import { SELECTOR, isOurs, literal } from "./text";

/** A server that crashes this often within a few minutes is left stopped. */
const MOST_CRASHES = 3;
const CRASH_WINDOW = 3 * 60_000;

export interface Finished {
  /** The exit status, or why the program did not run. */
  failure: string | undefined;
  stdout: string;
  stderr: string;
}

export class Server {
  readonly log = vscode.window.createOutputChannel("memsyn", { log: true });
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when the server starts or stops, or its limits change. */
  readonly onDidChange = this.changed.event;
  private client: Client | undefined;
  private restarting = Promise.resolve();
  private isWanted = false;
  hasFailed = false;

  constructor(private readonly context: vscode.ExtensionContext) {
    context.subscriptions.push(
      this.log,
      this.changed,
      vscode.workspace.onDidOpenTextDocument(() => this.startIfNeeded()),
      vscode.workspace.onDidGrantWorkspaceTrust(() => this.isWanted && void this.restart()),
      vscode.workspace.onDidChangeConfiguration((event) => {
        if (event.affectsConfiguration("memsyn.server.path") && this.isWanted) {
          void this.restart();
        } else if (event.affectsConfiguration("memsyn.limits")) {
          void this.sendLimits();
        }
      }),
    );
  }

  /** Any XML or plain text activates the extension, and most of it needs no server. */
  startIfNeeded(): void {
    if (!this.isWanted && vscode.workspace.textDocuments.some(isOurs)) {
      void this.restart();
    }
  }

  restart(): Promise<void> {
    this.isWanted = true;
    this.restarting = this.restarting.then(() => this.stop()).then(() => this.start());
    return this.restarting;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    if (client?.isRunning()) {
      await client.dispose().catch((error: unknown) => this.log.warn(String(error)));
    }
  }

  /** `undefined` if the server is not running, or the text changed before it answered. */
  request<T>(...asked: Parameters<Server["demand"]>): Promise<T | null | undefined> {
    return this.demand<T>(...asked).catch((error: unknown) => {
      this.log.debug(`${asked[0]}: ${String(error)}`);
      return undefined;
    });
  }

  /** The same for a caller that shows why there is no answer. */
  async demand<T>(
    method: string,
    document: vscode.TextDocument,
    params: object = {},
    token?: vscode.CancellationToken,
  ): Promise<T | null> {
    await this.restarting;
    const client = this.client;
    if (!client?.isRunning()) {
      throw new Error("The memsyn server is not running.");
    }
    const textDocument = client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    return client.sendRequest<T | null>(method, { textDocument, ...params }, ...(token ? [token] : []));
  }

  /** Runs the command line. No shell is involved, so arguments are only ever text. */
  run(args: string[], input: Uint8Array | string = ""): Promise<Finished> {
    const options = { maxBuffer: 1 << 29, windowsHide: true, env: { ...process.env, NO_COLOR: "1" } };
    return new Promise((resolve) => {
      const child = execFile(this.command(), args, options, (error, stdout, stderr) =>
        resolve({ failure: error?.message, stdout, stderr }),
      );
      child.stdin?.on("error", () => undefined).end(input);
    });
  }

  private configuredPath(): string {
    return vscode.workspace.isTrusted
      ? vscode.workspace.getConfiguration("memsyn").get("server.path", "").trim()
      : "";
  }

  private command(): string {
    const configured = this.configuredPath().replace(/^~(?=[\\/])/, () => homedir());
    if (!configured) {
      return this.context.asAbsolutePath(
        path.join("server", process.platform === "win32" ? "memsyn.exe" : "memsyn"),
      );
    }
    const isBareName = path.basename(configured) === configured;
    return isBareName
      ? configured
      : path.resolve(vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "", configured);
  }

  private limits(): object {
    return { limits: { budget: vscode.workspace.getConfiguration("memsyn").get<number>("limits.budget") } };
  }

  private async sendLimits(): Promise<void> {
    await this.client?.sendNotification("workspace/didChangeConfiguration", { settings: this.limits() });
    this.changed.fire();
  }

  private async start(): Promise<void> {
    this.hasFailed = false;
    const probe = await this.run(["--version"]);
    if (probe.failure !== undefined || !probe.stdout.startsWith("memsyn")) {
      this.log.error(probe.failure ?? `unexpected version: ${probe.stdout}`);
      const remedy = this.configuredPath()
        ? "Correct the setting memsyn.server.path, or clear it to use the bundled server."
        : "Install the .vsix that was built for this platform, or set memsyn.server.path to a memsyn program.";
      return this.fail(`The memsyn server at ${this.command()} cannot be started. ${remedy}`);
    }
    const client = new Client(
      "memsyn",
      { command: this.command(), args: ["lsp"] },
      {
        documentSelector: SELECTOR,
        middleware,
        traceOutputChannel: traceChannel(this.log),
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
        // Pushed diagnostics show a syntax error at once, even while another block is being solved.
        initializationOptions: () => ({ diagnostics: "push", ...this.limits() }),
        errorHandler: this.errorHandler(),
      },
    );
    this.client = client;
    client.onDidChangeState((event) => event.newState !== State.Starting && this.changed.fire());
    await client
      .start()
      .catch((error: unknown) => this.fail(`The memsyn server did not start: ${String(error)}`));
  }

  private errorHandler(): ErrorHandler {
    let crashes: number[] = [];
    return {
      error: () => ({ action: ErrorAction.Continue, handled: true }),
      closed: () => {
        crashes = [...crashes.filter((time) => Date.now() - time < CRASH_WINDOW), Date.now()];
        if (crashes.length < MOST_CRASHES) {
          void this.tell("The memsyn server crashed and was started again. The log may say why.", "warning");
          return { action: CloseAction.Restart, handled: true };
        }
        this.fail(
          "The memsyn server keeps crashing. Close the file that you last changed, restart the server, and report the log.",
        );
        return { action: CloseAction.DoNotRestart, handled: true };
      },
    };
  }

  private fail(message: string): void {
    this.hasFailed = true;
    this.changed.fire();
    void this.tell(message, "error");
  }

  private async tell(message: string, level: "warning" | "error"): Promise<void> {
    const remedies: Record<string, () => unknown> = { "Show Log": () => this.log.show() };
    if (level === "error") {
      remedies["Open Settings"] = () =>
        vscode.commands.executeCommand("workbench.action.openSettings", "memsyn.server.path");
      remedies["Restart"] = () => this.restart();
    }
    const show = level === "error" ? vscode.window.showErrorMessage : vscode.window.showWarningMessage;
    await remedies[(await show(literal(message), ...Object.keys(remedies))) ?? ""]?.();
  }
}
