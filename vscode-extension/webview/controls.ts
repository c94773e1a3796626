// The tabs, and what all controls share. Text from the file is only ever set as text.

import type { FromWebview, Scene, View } from "../src/protocol";

export type Send = (message: FromWebview) => void;

const TITLES: Record<View, string> = {
  source: "As written",
  system: "Your own system, or else the synthesised one",
  net: "As a Petri net",
  graph: "The reachable configurations; those that halt have a double border",
  grown: "What growing the spec would add (green) or merge (amber)",
};

export function element(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) {
    throw new Error(`the page has no #${id}`);
  }
  return found;
}

export function button(text: string, onClick: () => void): HTMLButtonElement {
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
    return Object.assign(made, {
      role: "tab",
      ariaSelected: String(view === scene?.view),
      title: TITLES[view],
    });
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
