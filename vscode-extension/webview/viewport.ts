// Panning and zooming one picture.

const LARGEST_FIT = 1.5;
const MARGIN = 12;
/** A pointer that moves less than this many pixels is clicking. */
const DRAG = 4;

export class Viewport {
  private content: SVGSVGElement | undefined;
  private scale = 1;
  private x = 0;
  private y = 0;
  /** Until the user pans or zooms, the picture keeps fitting the panel. */
  private isFitted = true;

  constructor(
    private readonly frame: HTMLElement,
    onClick: (target: Element) => void,
  ) {
    new ResizeObserver(() => this.isFitted && this.fit()).observe(frame);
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
    this.frame.replaceChildren(...(content ? [content] : []));
    if (isNewSubject || this.isFitted) {
      this.fit();
    } else {
      this.move(this.x, this.y, this.scale, false);
    }
  }

  fit(): void {
    const { width, height } = this.content?.viewBox.baseVal ?? { width: 1, height: 1 };
    const { clientWidth, clientHeight } = this.frame;
    const scale = Math.max(
      0.02,
      Math.min(LARGEST_FIT, (clientWidth - 2 * MARGIN) / width, (clientHeight - 2 * MARGIN) / height),
    );
    this.move((clientWidth - scale * width) / 2, (clientHeight - scale * height) / 2, scale, true);
  }

  /** Keeps the point (x, y) of the frame where it is. */
  zoom(factor: number, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2): void {
    const scale = Math.min(12, Math.max(0.02, this.scale * factor));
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
