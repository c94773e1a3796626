// Panning and zooming one picture.

/** The smallest text in a picture has 12 units, so at this scale it has over 10 pixels. */
export const READABLE = 0.875;
const LARGEST_FIT = 1.5;
const SMALLEST = 0.02;
const MARGIN = 12;
/** A pointer that moves less than this many pixels is clicking. */
const DRAG = 4;

export class Viewport {
  private content: SVGSVGElement | undefined;
  private scale = 1;
  private x = 0;
  private y = 0;
  /** Until the user pans or zooms, the picture keeps fitting the panel, as far as this scale allows. */
  isFitted = true;
  private smallest = READABLE;

  constructor(
    private readonly frame: HTMLElement,
    onClick: (target: Element) => void,
  ) {
    frame.addEventListener("wheel", (event) => {
      event.preventDefault();
      const { left, top } = frame.getBoundingClientRect();
      this.zoom(
        Math.exp(-event.deltaY * (event.ctrlKey ? 0.01 : 0.002)),
        event.clientX - left,
        event.clientY - top,
      );
    });
    frame.addEventListener("pointerdown", (down) => {
      if (down.button !== 0) {
        return;
      }
      const [x, y] = [this.x, this.y];
      let isDrag = false;
      frame.setPointerCapture(down.pointerId);
      frame.onpointermove = ({ clientX, clientY }) => {
        isDrag ||= Math.hypot(clientX - down.clientX, clientY - down.clientY) > DRAG;
        if (isDrag) {
          this.move(x + clientX - down.clientX, y + clientY - down.clientY, this.scale, false);
        }
      };
      frame.onpointerup = () => {
        frame.onpointermove = frame.onpointerup = null;
        if (!isDrag && down.target instanceof Element) {
          onClick(down.target);
        }
      };
    });
  }

  show(content: SVGSVGElement | undefined, isNewSubject: boolean): void {
    this.content = content;
    if (content?.parentNode !== this.frame) {
      this.frame.replaceChildren(...(content ? [content] : []));
    }
    if (isNewSubject || this.isFitted) {
      this.fit(isNewSubject ? READABLE : this.smallest);
    } else {
      this.move(this.x, this.y, this.scale, false);
    }
  }

  /** The pixels that a picture has. */
  room(): { width: number; height: number } {
    return { width: this.frame.clientWidth - 2 * MARGIN, height: this.frame.clientHeight - 2 * MARGIN };
  }

  /** A picture that is too large at the smallest scale starts at its top. */
  fit(smallest = SMALLEST): void {
    const { width, height } = this.content?.viewBox.baseVal ?? { width: 1, height: 1 };
    const room = this.room();
    const scale = Math.max(smallest, Math.min(LARGEST_FIT, room.width / width, room.height / height));
    const [x, y] = [(room.width - scale * width) / 2, Math.max(0, (room.height - scale * height) / 2)];
    this.smallest = smallest;
    this.move(MARGIN + x, MARGIN + y, scale, true);
  }

  /** Pans to a part that is out of sight. */
  bringIntoView(part: Element): void {
    const [box, frame] = [part.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const shift = (start: number, end: number, from: number, to: number): number =>
      start >= from && end <= to
        ? 0
        : end - start > to - from
          ? from + MARGIN - start
          : (from + to - start - end) / 2;
    const [x, y] = [
      shift(box.left, box.right, frame.left, frame.right),
      shift(box.top, box.bottom, frame.top, frame.bottom),
    ];
    this.move(this.x + x, this.y + y, this.scale, this.isFitted);
  }

  /** Keeps the point (x, y) of the frame where it is. */
  zoom(factor: number, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2): void {
    const scale = Math.min(12, Math.max(SMALLEST, this.scale * factor));
    const ratio = scale / this.scale;
    this.move(x - (x - this.x) * ratio, y - (y - this.y) * ratio, scale, false);
  }

  private move(x: number, y: number, scale: number, isFitted: boolean): void {
    Object.assign(this, { x, y, scale, isFitted });
    if (this.content) {
      const { width, height } = this.content.viewBox.baseVal;
      Object.assign(this.content.style, {
        left: `${x}px`,
        top: `${y}px`,
        width: `${scale * width}px`,
        height: `${scale * height}px`,
      });
    }
  }
}
