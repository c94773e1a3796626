// Graphviz, off the page's thread.

import { instance } from "@viz-js/viz";

export type Direction = "TB" | "LR";

export interface Job {
  dot: string;
  direction: Direction;
}

export type Answer = { svg: string } | { error: string };

const viz = instance();

onmessage = async ({ data }: MessageEvent<Job>): Promise<void> => {
  const result = (await viz).render(data.dot, {
    format: "svg",
    graphAttributes: { rankdir: data.direction },
  });
  const error = result.errors.map(({ message }) => message).join("; ");
  postMessage((result.status === "success" ? { svg: result.output } : { error }) satisfies Answer);
};
