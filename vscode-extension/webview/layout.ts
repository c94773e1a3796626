// From DOT to SVG. A layout that is no longer wanted, or takes too long, is stopped.

import type { Answer, Job } from "./worker";

/** The bundled worker, put here by the build, since a webview can only start one from a blob. */
declare const WORKER_SOURCE: string;

const PATIENCE = 15_000;
/** The layouts that are kept, for a panel that is resized or a cursor that comes back. */
const MOST_KEPT = 40;
const workerUrl = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

export class Layout {
  private worker: Worker | undefined;
  private readonly kept = new Map<string, Answer>();
  private abandon: (() => void) | undefined;

  /** `undefined` if a later call has taken its place. */
  async render(job: Job): Promise<Answer | undefined> {
    this.abandon?.();
    const key = job.direction + job.dot;
    const answer = this.kept.get(key) ?? (await this.compute(job));
    this.kept.delete(this.kept.size < MOST_KEPT ? key : ([...this.kept.keys()][0] ?? key));
    return answer && this.kept.set(key, answer).get(key);
  }

  private compute(job: Job): Promise<Answer | undefined> {
    const worker = (this.worker ??= new Worker(workerUrl));
    return new Promise((resolve) => {
      const finish = (answer: Answer | undefined, isUsable: boolean): void => {
        clearTimeout(timer);
        this.abandon = undefined;
        if (!isUsable) {
          worker.terminate();
          this.worker = undefined;
        }
        resolve(answer);
      };
      const timer = setTimeout(
        () => finish({ error: "it takes too long; lower memsyn.limits.previewStates" }, false),
        PATIENCE,
      );
      this.abandon = () => finish(undefined, false);
      worker.onmessage = ({ data }: MessageEvent<Answer>) => finish(data, "svg" in data);
      worker.onerror = ({ message }) => finish({ error: message }, false);
      worker.postMessage(job);
    });
  }
}
