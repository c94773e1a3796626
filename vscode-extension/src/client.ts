// The language client, with what it needs to behave.

import * as vscode from "vscode";
import {
  type DynamicFeature,
  LanguageClient,
  type Middleware,
  type StaticFeature,
} from "vscode-languageclient/node";
import { LANGUAGE } from "./text";

/** All that other tools' files get. The rest would compete with their own extensions, for nothing. */
const FOR_ALL_FILES = /^textDocument\/(did\w+|codeLens|codeAction)$/;

export class Client extends LanguageClient {
  override registerFeature(feature: StaticFeature | DynamicFeature<unknown>): void {
    if ("registrationType" in feature && !FOR_ALL_FILES.test(feature.registrationType.method)) {
      const initialize = feature.initialize.bind(feature);
      feature.initialize = (capabilities) => initialize(capabilities, [{ language: LANGUAGE }]);
    }
    super.registerFeature(feature);
  }
}

/** The server puts the typed word first, in case Enter accepts it. Here only Tab does, and wants the others. */
export const middleware: Middleware = {
  async provideCompletionItem(document, position, context, token, next) {
    const list = await next(document, position, context, token);
    const enter = vscode.workspace.getConfiguration("editor", document).get("acceptSuggestionOnEnter");
    if (list && !Array.isArray(list) && enter === "off") {
      list.items = list.items.filter((item) => item.kind !== vscode.CompletionItemKind.Text);
    }
    return list;
  },
};

/** The client traces only into a channel whose level is Trace. This one's level follows our setting. */
export function traceChannel(log: vscode.LogOutputChannel): vscode.LogOutputChannel {
  const level = (): vscode.LogLevel =>
    vscode.workspace.getConfiguration("memsyn").get("trace.server") === "off"
      ? vscode.LogLevel.Info
      : vscode.LogLevel.Trace;
  const onChange: vscode.Event<vscode.LogLevel> = (listener) =>
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration("memsyn.trace") && void listener(level()),
    );
  return Object.create(log, {
    logLevel: { get: level },
    onDidChangeLogLevel: { value: onChange },
    trace: { value: (message: string) => log.info(message) },
    dispose: { value: () => undefined },
  }) as vscode.LogOutputChannel;
}
