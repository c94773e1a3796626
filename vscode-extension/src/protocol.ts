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

export type View = "source" | "system" | "net" | "graph" | "grown";

export interface Picture {
  dot: string;
  note: string | null;
  sources: Record<string, Range>;
  /** By id: the whole of each label that is cut short. */
  tips: Record<string, string>;
  /** Ever smaller neighbourhoods, for a panel in which this picture cannot be read. */
  closer?: Picture[];
}

export interface Run {
  fired: string[];
  steps: string[];
  more: number;
  state: string | null;
  moves: [string, string][];
  note: string | null;
  /** The ids of the rules that can join the step being put together. */
  lit: string[];
  /** The rules picked so far, and a step that holds them if one was found. */
  draft: { picked: string; step: string | null } | null;
  counts: Series[];
}

/** One object over a run: each step after which its count changes, with the new count. */
export interface Series {
  name: string;
  changes: [number, number][];
}

/** The answer to `memsyn/preview`. */
export interface Scene {
  version: number;
  block: Block;
  views: View[];
  view: View;
  /** The user's own block that a spec's system or net is drawn from. */
  origin: Block | null;
  /** False while a statement cannot be read, or the wanted view cannot be had. */
  isWhole: boolean;
  picture: Picture;
  companion: Picture | null;
  /** The run's causal graph, if it was asked for. */
  causes: Picture | null;
  focus: string | null;
  run: Run;
}

/** The answer to `memsyn/targets`. */
export interface Targets {
  block: Block;
  targets: { to: string; way: "convert" | "synth" | "explore" }[];
}

/** The answer to `memsyn/export`. */
export type Export = { text: string; warnings: string[] } | { refusal: string };

/** The answer to `memsyn/saveRun`. */
export type SavedRun = { version: number; edits: { range: Range; newText: string }[] } | { refusal: string };

/** What the preview comes back to after a reload. */
export interface Memory {
  uri: string;
  view: View;
  fired: string[];
}

export type ToWebview =
  | { type: "scene"; scene: Scene; memory: Memory }
  /** The last scene stays, dimmed. */
  | { type: "stale"; reason: string }
  | { type: "empty"; reason: string };

export type FromWebview =
  | { type: "ready" }
  | { type: "view"; view: View }
  /** After `fired`, up to `advance` random steps. */
  | { type: "run"; fired: string[]; advance?: number }
  | { type: "pick"; part: string }
  | { type: "causes"; isWanted: boolean }
  | { type: "saveRun"; fired: string[]; forbidsLast: boolean }
  | { type: "widen"; part: string }
  | { type: "latex" }
  | { type: "reveal"; range: Range }
  | { type: "save"; svg: string };
