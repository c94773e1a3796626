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

/** If `change` takes the focused button away, the focus goes to the one with its text, or one nearby. */
export function keepingFocus(group: HTMLElement, change: () => void): void {
  const focused =
    document.hasFocus() && group.contains(document.activeElement) ? document.activeElement : null;
  const row = focused?.parentElement;
  change();
  const usable = (within: Element): HTMLButtonElement[] =>
    [...within.querySelectorAll("button")].filter((it) => !it.disabled && !it.hidden);
  if (focused && row) {
    const options = [...usable(row), ...usable(group).reverse(), element("fit")];
    (options.find((it) => it.textContent === focused.textContent) ?? options[0])?.focus();
  }
}

let tabs = "";

export function showTabs(scene: Scene | undefined, send: Send): void {
  const tab = (view: View): HTMLElement => {
    const kind = view === "source" ? (scene?.block.kind ?? "") : view;
    const made = button(kind.charAt(0).toUpperCase() + kind.slice(1), () => send({ type: "view", view }));
    const title = view === "source" ? "As written" : "Your own for this spec, or else the synthesised one";
    return Object.assign(made, { role: "tab", ariaSelected: String(view === scene?.view), title });
  };
  const wanted = JSON.stringify([scene?.views, scene?.view, scene?.block.kind]);
  if (wanted !== tabs) {
    tabs = wanted;
    keepingFocus(element("views"), () => element("views").replaceChildren(...(scene?.views ?? []).map(tab)));
  }
  const block = scene?.origin ?? scene?.block;
  const textContent = block ? `${block.name}: ${block.summary}` : "";
  Object.assign(element("verdict"), { textContent, title: textContent, className: block?.verdict ?? "" });
}

let shown = "";

export function showPlayer(run: Run | undefined, send: Send): void {
  element("player").hidden = !run;
  // Replacing the buttons under a press would swallow the click.
  if (!run || shown === JSON.stringify(run)) {
    return;
  }
  shown = JSON.stringify(run);
  keepingFocus(element("player"), () => fillPlayer(run, send));
}

function fillPlayer(run: Run, send: Send): void {
  const { fired } = run;
  const go = (steps: string[]) => () => send({ type: "run", fired: steps });
  Object.assign(element("reset"), { disabled: fired.length === 0, onclick: go([]) });
  Object.assign(element("back"), { disabled: fired.length === 0, onclick: go(fired.slice(0, -1)) });
  for (const [id, forbidsLast] of [
    ["save-run", false],
    ["forbid", true],
  ] as const) {
    const onclick = (): void => send({ type: "saveRun", fired, forbidsLast });
    Object.assign(element(id), { disabled: fired.length === 0, onclick });
  }
  const last = `${fired.length > TRAIL ? "… " : ""}${fired.slice(-TRAIL).join(" ")}`;
  const past =
    fired.length === 0 ? "At the start" : `After ${fired.length} step${fired.length === 1 ? "" : "s"}`;
  element("trail").textContent =
    `${past}${run.state === null ? "" : `, in state ${run.state}`}${last && `: ${last}`}`;

  const steps = element("steps");
  const remark =
    run.note ?? (run.steps.length === 0 ? "No step is enabled." : run.more > 0 ? `and ${run.more} more` : "");
  const buttons = run.steps.map((step) => button(step, go([...fired, step])));
  steps.replaceChildren(...(buttons.length > 0 ? ["Fire", ...buttons] : []), remark);
}
