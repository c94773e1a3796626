// The server's own requests, and the messages between the extension and the preview.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Block {
  name: string;
  kind: "spec" | "net" | "system";
  range: Range;
  verdict: "yes" | "no" | "errors" | "undecided";
  summary: string;
}

/** The answer to `memsyn/verdicts`. */
export interface Verdicts {
  version: number;
  blocks: Block[];
}

export type View = "source" | "system" | "net";

export interface Picture {
  dot: string;
  note: string | null;
  sources: Record<string, Range>;
}

export interface Run {
  fired: string[];
  steps: string[];
  more: number;
  state: string | null;
  moves: [string, string][];
  note: string | null;
}

/** The answer to `memsyn/preview`. */
export interface Scene {
  version: number;
  block: Block;
  views: View[];
  view: View;
  picture: Picture;
  companion: Picture | null;
  focus: string | null;
  run: Run;
}

export type ToWebview = { type: "scene"; scene: Scene } | { type: "empty"; reason: string };

export type FromWebview =
  | { type: "ready" }
  | { type: "view"; view: View }
  | { type: "run"; fired: string[] }
  | { type: "reveal"; range: Range }
  | { type: "save"; svg: string };
