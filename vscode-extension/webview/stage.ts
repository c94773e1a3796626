// One picture on the page: drawing it, pointing at its parts, and moving objects across it.

import type { Picture } from "../src/protocol";
import { type Choice, choose } from "./choice";
import type { Send } from "./controls";
import { Layout } from "./layout";
import { Viewport } from "./viewport";

const MOVE_MILLISECONDS = 350;
const MOST_MOVES = 60;

export class Stage {
  readonly viewport: Viewport;
  /** The ids of the rules that a click adds to the step being put together. */
  lit: string[] = [];
  private readonly layout = new Layout();
  /** The widest first. */
  private levels: Picture[] = [];
  private subject = "";
  private focused: string | null = null;
  private drawn: (Choice & { subject: string }) | undefined;
  /** The level that the user has asked for. */
  private pinned: number | undefined;
  private turn = 0;

  constructor(
    private readonly frame: HTMLElement,
    send: Send,
    private readonly onDrawn: () => void,
  ) {
    this.viewport = new Viewport(frame, (target) => {
      const { part, widens } = target.closest<SVGElement>("[data-part], [data-widens]")?.dataset ?? {};
      const range = this.picture?.sources[part ?? ""];
      if (widens) {
        this.pinned = this.drawn?.level;
        send({ type: "widen", part: widens });
      } else if (part && this.lit.includes(part)) {
        send({ type: "pick", part });
      } else if (range) {
        send({ type: "reveal", range });
      }
    });
    new ResizeObserver(() => this.viewport.isFitted && void this.draw()).observe(frame);
  }

  private get picture(): Picture | undefined {
    return this.levels[this.drawn?.level ?? 0];
  }

  get isPinned(): boolean {
    return this.pinned !== undefined;
  }

  /** As Graphviz made it: in colours for a white page. */
  get svg(): string | undefined {
    return this.drawn && "svg" in this.drawn.answer ? this.drawn.answer.svg : undefined;
  }

  get note(): string | undefined {
    const answer = this.drawn?.answer;
    return answer && "error" in answer
      ? `The picture cannot be drawn: ${answer.error}.`
      : (this.picture?.note ?? undefined);
  }

  /** A new `subject` is fitted to the panel afresh. */
  show(picture: Picture | undefined, subject: string, focused: string | null): Promise<void> {
    this.pinned = subject === this.subject ? this.pinned : undefined;
    [this.levels, this.subject] = [picture ? [picture, ...(picture.closer ?? [])] : [], subject];
    const hasMoved = focused !== this.focused;
    [this.focused, this.frame.hidden] = [focused, !picture];
    return this.draw(hasMoved);
  }

  /** Whether there is a picture so many levels closer, or wider if that is negative. */
  hasLevel(change: number): boolean {
    return (this.drawn?.level ?? 0) + change in this.levels;
  }

  changeLevel(change: number): void {
    [this.pinned, this.viewport.isFitted] = [(this.drawn?.level ?? 0) + change, true];
    void this.draw();
  }

  private async draw(hasMoved = false): Promise<void> {
    const [turn, { subject, levels }] = [++this.turn, this];
    const before = this.drawn?.subject === subject ? this.drawn : undefined;
    // What the user has zoomed into keeps its shape.
    const isHeld = before !== undefined && !this.viewport.isFitted;
    const level = this.pinned ?? (isHeld ? before.level : undefined);
    const wish = {
      levels,
      ...this.viewport.room(),
      level,
      direction: before?.direction ?? "TB",
      mayTurn: !isHeld,
    };
    const choice = await choose(this.layout, wish);
    if (turn !== this.turn) {
      return;
    }
    this.drawn = choice && { ...choice, subject };
    const isSame = before !== undefined && before.answer === choice?.answer;
    const content = isSame ? (this.frame.querySelector("svg") ?? undefined) : this.adopt();
    this.viewport.show(content, before === undefined);
    this.frame.querySelectorAll(".focused").forEach((part) => part.classList.remove("focused"));
    this.find(this.focused)?.classList.add("focused");
    const wanted = [".focused", ".current", ".fault"]
      .map((kind) => this.frame.querySelector(kind))
      .find(Boolean);
    if (wanted && (this.viewport.isFitted || (hasMoved && isSame))) {
      this.viewport.bringIntoView(wanted);
    }
    this.onDrawn();
  }

  private adopt(): SVGSVGElement | undefined {
    if (this.svg === undefined) {
      return undefined;
    }
    const root = new DOMParser().parseFromString(this.svg, "image/svg+xml")
      .documentElement as Element as SVGSVGElement;
    root.querySelectorAll("title").forEach((title) => title.remove());
    root.querySelectorAll("a").forEach((link) => link.removeAttribute("xlink:title"));
    for (const element of root.querySelectorAll<SVGElement>("[id]")) {
      // Graphviz wraps a table cell in a group named after it. `c` marks a caption, and `x` a `+n`.
      const [, kind, part] = /^(?:a_)?([cx]?)([septmof]\d+)$/.exec(element.id) ?? [];
      element.removeAttribute("id");
      if (!part || (!kind && element.parentElement?.closest(`[data-part="${part}"]`))) {
        continue;
      }
      element.dataset[kind === "x" ? "widens" : "part"] = part;
      element.classList.toggle("linked", kind === "x" || Object.hasOwn(this.picture?.sources ?? {}, part));
      const textContent = kind === "x" ? "Show more of its arcs" : this.picture?.tips[part];
      if (textContent) {
        element.prepend(Object.assign(document.createElementNS(root.namespaceURI, "title"), { textContent }));
      }
    }
    return root;
  }

  private find(part: string | null): Element | null {
    return part === null ? null : this.frame.querySelector(`[data-part="${CSS.escape(part)}"]:not(.caption)`);
  }

  /** Sends a dot along each move: first into the rules that fired, then out of them. */
  animate(moves: [string, string][]): void {
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) {
      return;
    }
    const origin = this.frame.getBoundingClientRect();
    const centre = (part: Element): Keyframe => {
      const { x, y, width, height } = part.getBoundingClientRect();
      return { left: `${x - origin.x + width / 2}px`, top: `${y - origin.y + height / 2}px`, opacity: 1 };
    };
    for (const [from, to] of moves.slice(0, MOST_MOVES)) {
      const [start, end] = [this.find(from), this.find(to)];
      if (start && end) {
        const dot = this.frame.appendChild(
          Object.assign(document.createElement("div"), { className: "moving" }),
        );
        const timing = {
          duration: MOVE_MILLISECONDS,
          delay: from.startsWith("t") ? MOVE_MILLISECONDS : 0,
          easing: "ease-in-out",
        };
        dot.animate([centre(start), centre(end)], timing).onfinish = () => dot.remove();
      }
    }
  }
}
