// The counts of objects over a run, as one stepped line each.

import type { Series } from "../src/protocol";

/** Past this count the scale is logarithmic, so that small counts stay apart. */
const MOST_LINEAR = 200;

function shape(tag: string, attributes: Record<string, string>): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  return made;
}

function text(tag: string, className: string, textContent: string): HTMLElement {
  return Object.assign(document.createElement(tag), { className, textContent });
}

export function showPlot(frame: HTMLElement, all: Series[], steps: number): void {
  frame.hidden = all.length === 0;
  const most = all.flatMap((it) => it.changes).reduce((most, [, count]) => Math.max(most, count), 1);
  const isLinear = most <= MOST_LINEAR;
  const height = (count: number): number => (isLinear ? count / most : Math.log1p(count) / Math.log1p(most));
  const lines = all.map(({ changes }, at) => {
    // Lines with equal counts lie side by side.
    const y = (count: number): number => 97 - 86 * height(count) - at;
    const moves = changes.map(([step, count]) => (step === 0 ? `M0 ${y(count)}` : `H${step}V${y(count)}`));
    return shape("path", { d: `${moves.join("")}H${steps + 1}`, class: `series${at}` });
  });
  const chart = shape("svg", { viewBox: `0 0 ${steps + 1} 100`, preserveAspectRatio: "none" });
  chart.append(...lines);
  const axis = text("div", "axis", "");
  axis.append(text("span", "", `${most}`), text("span", "", isLinear ? "" : "log"), text("span", "", "0"));
  const legend = text("figcaption", "", "");
  legend.append(
    ...all.map(({ name, changes }, at) =>
      text("span", `series${at}`, `${name}: ${changes.at(-1)?.[1] ?? 0}`),
    ),
  );
  frame.replaceChildren(axis, chart, legend);
}
