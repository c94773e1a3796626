// The tabs and the step player. Text from the file is only ever set as text.

import type { FromWebview, Run, Scene, View } from "../src/protocol";

export type Send = (message: FromWebview) => void;

/** The steps of the run that are spelled out. */
const TRAIL = 3;

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

function button(text: string, onClick: () => void): HTMLButtonElement {
  return Object.assign(document.createElement("button"), { textContent: text, onclick: onClick });
}

export function showTabs(scene: Scene | undefined, send: Send): void {
  const tab = (view: View): HTMLElement => {
    const kind = view === "source" ? (scene?.block.kind ?? "") : view;
    const made = button(kind.charAt(0).toUpperCase() + kind.slice(1), () => send({ type: "view", view }));
    const title = view === "source" ? "As written" : "Synthesised from the spec";
    return Object.assign(made, { role: "tab", ariaSelected: String(view === scene?.view), title });
  };
  element("views").replaceChildren(...(scene?.views ?? []).map(tab));
  const textContent = scene ? `${scene.block.name}: ${scene.block.summary}` : "";
  Object.assign(element("verdict"), { textContent, className: scene?.block.verdict ?? "" });
}

let shown = "";

export function showPlayer(run: Run | undefined, send: Send): void {
  element("player").hidden = !run;
  // Replacing the buttons under a press would swallow the click.
  if (!run || shown === JSON.stringify(run)) {
    return;
  }
  shown = JSON.stringify(run);
  const { fired } = run;
  const go = (steps: string[]) => () => send({ type: "run", fired: steps });
  Object.assign(element("reset"), { disabled: fired.length === 0, onclick: go([]) });
  Object.assign(element("back"), { disabled: fired.length === 0, onclick: go(fired.slice(0, -1)) });
  const last = `${fired.length > TRAIL ? "… " : ""}${fired.slice(-TRAIL).join(" ")}`;
  const past =
    fired.length === 0 ? "At the start" : `After ${fired.length} step${fired.length === 1 ? "" : "s"}`;
  element("trail").textContent =
    `${past}${run.state === null ? "" : `, in state ${run.state}`}${last && `: ${last}`}`;

  const steps = element("steps");
  const hadFocus = steps.contains(document.activeElement);
  const remark =
    run.note ?? (run.steps.length === 0 ? "No step is enabled." : run.more > 0 ? `and ${run.more} more` : "");
  const buttons = run.steps.map((step) => button(step, go([...fired, step])));
  steps.replaceChildren(...(buttons.length > 0 ? ["Fire", ...buttons] : []), remark);
  if (hadFocus) {
    buttons[0]?.focus();
  }
}
