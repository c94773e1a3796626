// The simulator's controls. Text from the file is only ever set as text.

import type { Run, Scene } from "../src/protocol";
import { type Send, button, element, keepingFocus } from "./controls";
import { showPlot } from "./plot";

/** While playing, the pause between steps. It lets the objects finish moving. */
const PACE_MILLISECONDS = 800;
const STEPS_TO_THE_END = 1_000;
/** The steps of the history that have a button, on each side of the present. */
const NEAR = 40;

export class Player {
  private shown = "";
  private block: string | undefined;
  /** The run, with the steps that have been gone back over. */
  private history: string[] = [];
  private isPlaying = false;
  private timer: number | undefined;

  constructor(private readonly send: Send) {}

  show(scene: Scene | undefined): void {
    element("player").hidden = !scene;
    if (scene?.block.name !== this.block) {
      [this.block, this.history, this.shown] = [scene?.block.name, [], ""];
      this.pause();
    }
    // Replacing the buttons under a press would swallow the click.
    const wanted = JSON.stringify([scene?.run, Boolean(scene?.causes)]);
    if (scene && wanted !== this.shown) {
      this.shown = wanted;
      keepingFocus(element("player"), () => this.fill(scene));
    }
  }

  pause(): void {
    clearTimeout(this.timer);
    [this.isPlaying, element("play").textContent] = [false, "Play"];
  }

  /** Whatever the user chooses ends the playing. */
  private go(fired: string[], advance = 0): () => void {
    return () => {
      this.pause();
      this.send({ type: "run", fired, advance });
    };
  }

  private fill({ run, causes, view, block }: Scene): void {
    const { fired } = run;
    const [isAtStart, isStuck] = [fired.length === 0, run.steps.length === 0];
    const hasObjects = block.kind !== "spec" || view === "system" || view === "net";
    const next = (): void => this.send({ type: "run", fired, advance: 1 });
    const toggle = (): void => {
      if (this.isPlaying) {
        return this.pause();
      }
      [this.isPlaying, element("play").textContent] = [true, "Pause"];
      next();
    };
    const controls: [string, boolean, () => void][] = [
      ["reset", isAtStart, this.go([])],
      ["back", isAtStart, this.go(fired.slice(0, -1))],
      ["play", isStuck, toggle],
      ["random", isStuck, this.go(fired, 1)],
      ["to-end", isStuck, this.go(fired, STEPS_TO_THE_END)],
      ["causes", !hasObjects, () => this.send({ type: "causes", isWanted: !causes })],
      ["save-run", isAtStart, () => this.send({ type: "saveRun", fired, forbidsLast: false })],
      ["forbid", isAtStart, () => this.send({ type: "saveRun", fired, forbidsLast: true })],
    ];
    controls.forEach(([id, disabled, onclick]) => Object.assign(element(id), { disabled, onclick }));
    element("causes").ariaPressed = String(Boolean(causes));
    clearTimeout(this.timer);
    if (isStuck) {
      this.pause();
    } else if (this.isPlaying) {
      this.timer = setTimeout(next, PACE_MILLISECONDS);
    }
    this.fillHistory(run);
    this.fillSteps(run);
    showPlot(element("plot"), run.counts, fired.length);
  }

  private fillHistory({ fired, state }: Run): void {
    const count = fired.length;
    if (fired.some((step, at) => step !== this.history[at])) {
      this.history = fired;
    }
    const past = count === 0 ? "At the start" : `After ${count} step${count === 1 ? "" : "s"}`;
    element("trail").textContent = `${past}${state === null ? "" : `, in state ${state}`}`;
    const first = Math.max(0, count - NEAR);
    const entries = this.history.slice(first, count + NEAR).map((step, at) => {
      const number = first + at + 1;
      const entry = button(`${number}: ${step}`, this.go(this.history.slice(0, number)));
      return Object.assign(entry, {
        className: number > count ? "ahead" : "",
        ariaCurrent: number === count ? "step" : null,
      });
    });
    element("history").replaceChildren(...entries);
    entries[count - first - 1]?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  private fillSteps({ fired, steps, more, note, draft }: Run): void {
    const fire = (step: string): HTMLElement => button(step, this.go([...fired, step]));
    const remark = note ?? (steps.length === 0 ? "No step is enabled." : more > 0 ? `and ${more} more` : "");
    const parts = draft
      ? [
          `Picked ${draft.picked}.`,
          ...(draft.step === null ? [] : ["Fire", fire(draft.step)]),
          Object.assign(button("Clear", this.go(fired)), { className: "plain" }),
        ]
      : [...(steps.length > 0 ? ["Fire", ...steps.map(fire)] : []), remark];
    element("steps").replaceChildren(
      ...parts.map((it) =>
        typeof it === "string" ? Object.assign(document.createElement("span"), { textContent: it }) : it,
      ),
    );
  }
}
