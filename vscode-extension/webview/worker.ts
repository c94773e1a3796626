// Graphviz, off the page's thread.

import { instance } from "@viz-js/viz";

export type Answer = { svg: string } | { error: string };

const viz = instance();

onmessage = async ({ data }: MessageEvent<string>): Promise<void> => {
  const result = (await viz).render(data, { format: "svg" });
  const error = result.errors.map(({ message }) => message).join("; ");
  postMessage((result.status === "success" ? { svg: result.output } : { error }) satisfies Answer);
};
