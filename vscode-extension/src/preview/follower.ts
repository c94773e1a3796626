// What the preview shows of one document: its tab, its run, and the last good scene.

import { randomInt } from "node:crypto";
import * as vscode from "vscode";
import type { Scene, ToWebview, View } from "../protocol";
import type { Server } from "../server";
import { pointOf } from "../text";

export class Follower {
  scene: Scene | undefined;
  fired: string[] = [];
  /** The ids of the nodes whose `+n` was clicked. */
  widened: string[] = [];
  /** The ids of the rules in the step being put together. */
  picked: string[] = [];
  wantsCauses = false;
  /** The random steps that the server has yet to add. */
  private random: { advance: number; seed: number } | undefined;
  /** The version that the server last answered for. */
  private version: number | undefined;
  private isTabChosen = false;

  constructor(
    readonly uri: string,
    public view: View,
  ) {}

  choose(view: View): void {
    [this.view, this.widened, this.picked, this.isTabChosen] = [view, [], [], true];
  }

  run(fired: string[], advance = 0): void {
    [this.fired, this.picked] = [fired, []];
    this.random = advance > 0 ? { advance, seed: randomInt(2 ** 32) } : undefined;
  }

  /** `undefined` if there is nothing new to show. */
  async next(
    server: Server,
    editor: vscode.TextEditor,
    token: vscode.CancellationToken,
  ): Promise<ToWebview | undefined> {
    const mostStates = vscode.workspace.getConfiguration("memsyn").get<number>("limits.previewStates");
    const { view, fired, widened, picked, wantsCauses, random } = this;
    const params = {
      position: pointOf(editor),
      view,
      fired,
      widened,
      picked,
      wantsCauses,
      mostStates,
      ...random,
    };
    const scene = await server.request<Scene>("memsyn/preview", editor.document, params, token);
    if (token.isCancellationRequested || (scene === undefined && !server.hasFailed)) {
      return undefined;
    }
    if (scene === undefined) {
      return { type: "empty", reason: "The memsyn server is not running." };
    }
    if (scene === null) {
      return this.scene && editor.document.getText().trim()
        ? { type: "stale", reason: "No block can be read. This is the last good picture." }
        : { type: "empty", reason: "This file has no spec, net or system yet." };
    }
    const isOtherBlock = this.scene !== undefined && this.scene.block.name !== scene.block.name;
    const hasMoved = isOtherBlock && scene.version === this.version;
    this.version = scene.version;
    if (!scene.isWhole && this.scene?.isWhole && !hasMoved && !this.isTabChosen) {
      return {
        type: "stale",
        reason: `${scene.block.name}: ${scene.block.summary}. This is the last good picture.`,
      };
    }
    [this.scene, this.isTabChosen] = [scene, false];
    if (isOtherBlock && fired.length + widened.length + picked.length > 0) {
      this.widened = [];
      this.run([]);
      return this.next(server, editor, token);
    }
    if (random) {
      this.run(scene.run.fired);
    }
    return { type: "scene", scene, memory: { uri: this.uri, view, fired: this.fired } };
  }
}
