// The preview page. It draws what the server sends, and computes nothing itself.

import type { Scene, ToWebview } from "../src/protocol";
import { type Send, element, keepingFocus, showTabs } from "./controls";
import { Player } from "./player";
import { Stage } from "./stage";

const host = acquireVsCodeApi();
const send: Send = (message) => host.postMessage(message);
const main = new Stage(element("picture"), send, showRemarks);
const companion = new Stage(element("companion"), send, () => undefined);
const player = new Player(send);
let latest: Scene | undefined;
/** Why there is no scene. */
let absence: string | undefined;

function showRemarks(): void {
  const textContent = absence ?? main.note ?? "";
  keepingFocus(element("remarks"), () => {
    Object.assign(element("note"), { textContent, title: textContent });
    element("more").hidden = !main.hasLevel(-1);
    element("less").hidden = !main.hasLevel(1);
    element("remarks").hidden = !textContent && !main.isPinned;
  });
}

/** A picture of an earlier text is dimmed, and its run stands still. */
function showStaleness(reason: string | undefined): void {
  Object.assign(element("stale"), { textContent: reason ?? "", hidden: !reason });
  document.body.classList.toggle("stale", reason !== undefined);
  element("player").inert = reason !== undefined;
  if (reason !== undefined) {
    player.pause();
  }
}

async function show(scene: Scene | undefined, subject: string): Promise<void> {
  const before = latest;
  latest = scene;
  showStaleness(undefined);
  showTabs(scene, send);
  player.show(scene);
  main.lit = scene?.run.lit ?? [];
  const beside = scene?.causes ?? scene?.companion ?? undefined;
  // Both stages take their share of the page before either is measured.
  element("companion").hidden = !beside;
  await Promise.all([
    main.show(scene?.picture, subject, scene?.focus ?? null),
    companion.show(beside, `${subject} ${Boolean(scene?.causes)}`, null),
  ]);
  if (scene && scene === latest && scene.run.fired.length === (before?.run.fired.length ?? 0) + 1) {
    main.animate(scene.run.moves);
  }
}

addEventListener("message", ({ data }: MessageEvent<ToWebview>) => {
  if (data.type === "scene") {
    absence = undefined;
    host.setState(data.memory);
    void show(data.scene, `${data.memory.uri} ${data.scene.view} ${data.scene.block.name}`);
  } else if (data.type === "stale") {
    showStaleness(data.reason);
  } else if (data.type === "empty") {
    absence = data.reason;
    void show(undefined, "");
  }
});

element("zoom-in").onclick = () => main.viewport.zoom(1.25);
element("zoom-out").onclick = () => main.viewport.zoom(0.8);
element("fit").onclick = () => [main, companion].forEach((stage) => stage.viewport.fit());
element("more").onclick = () => main.changeLevel(-1);
element("less").onclick = () => main.changeLevel(1);
element("save").onclick = () => latest && main.svg !== undefined && send({ type: "save", svg: main.svg });
element("latex").onclick = () => send({ type: "latex" });
send({ type: "ready" });
