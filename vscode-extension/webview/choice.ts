// Which of a scene's pictures to draw, and in which direction, so that its text can be read.

import type { Picture } from "../src/protocol";
import type { Layout } from "./layout";
import { READABLE } from "./viewport";
import type { Answer, Direction } from "./worker";

/** A node or an arrow takes no fewer square pixels at a readable size. It saves hopeless layouts. */
const LEAST_AREA = 2_500;
/** A picture turns only if that makes it so much larger, or it would turn with each edit. */
const WORTH_TURNING = 1.15;

export interface Choice {
  level: number;
  direction: Direction;
  answer: Answer;
  /** At which it fits the panel. */
  scale: number;
}

export interface Wish {
  /** The widest first. */
  levels: Picture[];
  width: number;
  height: number;
  /** What the user has asked for, or is looking at. */
  level: number | undefined;
  direction: Direction;
  mayTurn: boolean;
}

/** The widest picture that fits at a readable size, or else the closest. `undefined` if it was overtaken. */
export async function choose(layout: Layout, wish: Wish): Promise<Choice | undefined> {
  const last = Math.min(wish.level ?? Infinity, wish.levels.length - 1);
  for (const [level, { dot }] of wish.levels.entries()) {
    const isHopeless = (dot.match(/ \[id=/g)?.length ?? 0) * LEAST_AREA > wish.width * wish.height;
    if (level < last && (isHopeless || wish.level !== undefined)) {
      continue;
    }
    const laidOut = async (direction: Direction): Promise<Choice | undefined> => {
      const answer = await layout.render({ dot, direction });
      const [, width, height] =
        /viewBox="\S+ \S+ (\S+) (\S+)"/.exec(answer && "svg" in answer ? answer.svg : "") ?? [];
      const scale = Math.min(wish.width / Number(width), wish.height / Number(height)) || 0;
      return answer && { level, direction, answer, scale };
    };
    let best = await laidOut(wish.direction);
    if (best && wish.mayTurn && best.scale > 0 && best.scale < 1) {
      const turned = await laidOut(wish.direction === "TB" ? "LR" : "TB");
      const needed = best.scale < READABLE ? best.scale : best.scale * WORTH_TURNING;
      best = !turned || turned.scale > needed ? turned : best;
    }
    if (!best || best.scale >= READABLE || level === last) {
      return best;
    }
  }
  return undefined;
}
