// One picture on the page: drawing it, pointing at its parts, and moving objects across it.

import type { Picture, Range } from "../src/protocol";
import { Layout } from "./layout";
import { Viewport } from "./viewport";

const MOVE_MILLISECONDS = 350;
const MOST_MOVES = 60;

export class Stage {
  readonly viewport: Viewport;
  /** As Graphviz made it: in colours for a white page. */
  svg: string | undefined;
  private readonly layout = new Layout();
  private picture: Picture | undefined;
  private subject: string | undefined;
  private drawing: Promise<string | undefined> = Promise.resolve(undefined);

  constructor(
    private readonly frame: HTMLElement,
    reveal: (range: Range) => void,
  ) {
    this.viewport = new Viewport(frame, (target) => {
      const range = this.picture?.sources[target.closest<SVGElement>("[data-part]")?.dataset.part ?? ""];
      if (range) {
        reveal(range);
      }
    });
  }

  /** Resolves to an error, if there is one. A new `subject` is fitted to the panel afresh. */
  show(picture: Picture | undefined, subject: string): Promise<string | undefined> {
    const isSame = picture?.dot === this.picture?.dot;
    this.picture = picture;
    this.frame.hidden = !picture;
    if (picture && !isSame) {
      this.drawing = this.draw(picture.dot, subject);
    }
    return this.drawing;
  }

  private async draw(dot: string, subject: string): Promise<string | undefined> {
    const answer = await this.layout.render(dot);
    if (!answer) {
      return undefined;
    }
    this.svg = "svg" in answer ? answer.svg : undefined;
    this.viewport.show(this.svg === undefined ? undefined : this.adopt(this.svg), subject !== this.subject);
    this.subject = subject;
    return "error" in answer ? `The picture cannot be drawn: ${answer.error}.` : undefined;
  }

  private adopt(svg: string): SVGSVGElement {
    const root = new DOMParser().parseFromString(svg, "image/svg+xml")
      .documentElement as Element as SVGSVGElement;
    root.querySelectorAll("title").forEach((title) => title.remove());
    for (const element of root.querySelectorAll<SVGElement>("[id]")) {
      // Graphviz wraps a table cell in a group named after it.
      const part = element.id.replace(/^a_/, "");
      if (/^[septmo]\d+$/.test(part) && !element.parentElement?.closest(`[data-part="${part}"]`)) {
        element.dataset.part = part;
        element.classList.toggle("linked", Object.hasOwn(this.picture?.sources ?? {}, part));
      }
      element.removeAttribute("id");
    }
    return root;
  }

  private find(part: string | null): Element | null {
    return part === null ? null : this.frame.querySelector(`[data-part="${CSS.escape(part)}"]`);
  }

  focus(part: string | null): void {
    this.frame.querySelector(".focused")?.classList.remove("focused");
    this.find(part)?.classList.add("focused");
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
