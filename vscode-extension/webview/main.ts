// The preview page. It draws what the server sends, and computes nothing itself.

import type { Range, Scene, ToWebview } from "../src/protocol";
import { type Send, element, showPlayer, showTabs } from "./controls";
import { Stage } from "./stage";

const host = acquireVsCodeApi();
const send: Send = (message) => host.postMessage(message);
const reveal = (range: Range): void => send({ type: "reveal", range });
const main = new Stage(element("picture"), reveal);
const companion = new Stage(element("companion"), reveal);
let latest: Scene | undefined;

function note(text: string | null | undefined): void {
  Object.assign(element("note"), { textContent: text ?? "", hidden: !text });
}

async function show(scene: Scene | undefined): Promise<void> {
  const before = latest;
  latest = scene;
  showTabs(scene, send);
  showPlayer(scene?.run, send);
  const subject = `${scene?.view} ${scene?.block.name}`;
  const errors = await Promise.all([
    main.show(scene?.picture, subject),
    companion.show(scene?.companion ?? undefined, subject),
  ]);
  if (!scene || scene !== latest) {
    return;
  }
  note(errors[0] ?? scene.picture.note);
  main.focus(scene.focus);
  if (scene.run.fired.length === (before?.run.fired.length ?? 0) + 1) {
    main.animate(scene.run.moves);
  }
}

addEventListener("message", ({ data }: MessageEvent<ToWebview>) => {
  if (data.type === "scene") {
    void show(data.scene);
  } else if (data.type === "empty") {
    note(data.reason);
    void show(undefined);
  }
});

element("zoom-in").onclick = () => main.viewport.zoom(1.25);
element("zoom-out").onclick = () => main.viewport.zoom(0.8);
element("fit").onclick = () => [main, companion].forEach((stage) => stage.viewport.fit());
element("save").onclick = () => latest && main.svg !== undefined && send({ type: "save", svg: main.svg });
send({ type: "ready" });
