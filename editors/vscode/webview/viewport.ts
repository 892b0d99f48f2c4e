// Pans and zooms the picture, by mouse and by keyboard.

import type { Point } from "./graph";
import { centreOf, type Rectangle } from "./layout";

const smallestScale = 0.05;
const largestScale = 4;
/** A small diagram is not blown up beyond this to fill the panel. */
const largestFit = 1.15;
/** How far the pointer may move in what still counts as a click. */
const clickSlack = 4;
const margin = 16;

const arrowKeys: Record<string, Point | undefined> = {
  ArrowLeft: { x: 60, y: 0 },
  ArrowRight: { x: -60, y: 0 },
  ArrowUp: { x: 0, y: 60 },
  ArrowDown: { x: 0, y: -60 },
};

export class Viewport {
  private offset: Point = { x: 0, y: 0 };
  private currentScale = 1;
  /** Whether the user has panned or zoomed since the last fit. */
  isMoved = false;

  constructor(
    private readonly canvas: HTMLElement | SVGElement,
    private readonly scene: Element,
    onClick: (target: EventTarget | null) => void,
  ) {
    const events: GlobalEventHandlers = canvas;
    events.addEventListener("pointerdown", (down) => {
      if (down.button === 0) this.drag(down, onClick);
    });
    events.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const { left, top } = canvas.getBoundingClientRect();
        // A pinch arrives as small turns of the wheel with the control key.
        const turn = Math.max(-0.3, Math.min(0.3, event.deltaY * (event.ctrlKey ? 0.01 : 0.0015)));
        this.zoom(Math.exp(-turn), { x: event.clientX - left, y: event.clientY - top });
      },
      { passive: false },
    );
    events.addEventListener("keydown", ({ key }) => {
      const step = arrowKeys[key];
      if (step) this.pan(step);
    });
  }

  get scale(): number {
    return this.currentScale;
  }

  /** The point of the picture that is in the middle of the panel. */
  get middle(): Point {
    const { x, y } = centreOf(this.frame);
    return { x: (x - this.offset.x) / this.scale, y: (y - this.offset.y) / this.scale };
  }

  fit(area: Rectangle): void {
    const { width, height } = this.frame;
    this.centre(centreOf(area), Math.min(largestFit, width / area.width, height / area.height));
  }

  centre(point: Point, scale: number): void {
    const middle = centreOf(this.frame);
    this.currentScale = Math.max(smallestScale, scale);
    this.offset = { x: middle.x - point.x * this.scale, y: middle.y - point.y * this.scale };
    this.isMoved = false;
    this.apply();
  }

  zoom(factor: number, fixed: Point = centreOf(this.frame)): void {
    const scale = Math.max(smallestScale, Math.min(largestScale, this.scale * factor));
    const growth = scale / this.scale - 1;
    this.currentScale = scale;
    this.pan({ x: (this.offset.x - fixed.x) * growth, y: (this.offset.y - fixed.y) * growth });
  }

  /** Keeps a point that a new layout has moved at its place on the screen. */
  track(before: Point, after: Point): void {
    this.shift({ x: (before.x - after.x) * this.scale, y: (before.y - after.y) * this.scale });
  }

  contains(area: Rectangle): boolean {
    const { x, y } = this.wayTo(area, 0);
    return Math.abs(x) < 1 && Math.abs(y) < 1 && area.width * this.scale <= this.frame.width + 1;
  }

  /** Pans no further than it takes to bring an area into sight. */
  reveal(area: Rectangle): void {
    if (!this.contains(area)) this.shift(this.wayTo(area, margin));
  }

  private wayTo(area: Rectangle, room: number): Point {
    const way = (start: number, length: number, limit: number) => {
      if (start < room) return room - start;
      return Math.max(room - start, Math.min(0, limit - room - start - length));
    };
    return {
      x: way(this.offset.x + area.x * this.scale, area.width * this.scale, this.frame.width),
      y: way(this.offset.y + area.y * this.scale, area.height * this.scale, this.frame.height),
    };
  }

  private get frame(): Rectangle {
    const { width, height } = this.canvas.getBoundingClientRect();
    return { x: 0, y: 0, width, height };
  }

  private drag(down: PointerEvent, onClick: (target: EventTarget | null) => void): void {
    const listening = new AbortController();
    const options = { signal: listening.signal };
    let last = down;

    const move = (event: PointerEvent) => {
      const step = { x: event.clientX - last.clientX, y: event.clientY - last.clientY };
      if (last === down && Math.hypot(step.x, step.y) < clickSlack) return;
      last = event;
      this.pan(step);
    };
    const end = (event: PointerEvent) => {
      listening.abort();
      if (event.type === "pointerup" && last === down) onClick(down.target);
    };

    this.canvas.setPointerCapture(down.pointerId);
    window.addEventListener("pointermove", move, options);
    window.addEventListener("pointerup", end, options);
    window.addEventListener("pointercancel", end, options);
  }

  private pan(step: Point): void {
    this.isMoved = true;
    this.shift(step);
  }

  private shift(step: Point): void {
    this.offset = { x: this.offset.x + step.x, y: this.offset.y + step.y };
    this.apply();
  }

  private apply(): void {
    const { x, y } = this.offset;
    this.scene.setAttribute("transform", `translate(${String(x)} ${String(y)}) scale(${String(this.scale)})`);
  }
}
