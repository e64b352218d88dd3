// The pointer on the pictures, whether a mouse, a finger or the keyboard moves it, and the tip that follows it.
import type { Hover } from "../types/page.ts";
import type { Workspace } from "../workspace.ts";
import { stretchOf, zoomOf } from "./scale.ts";

const STRIDE = 5;
const DIRECTIONS: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

interface Place {
  canvas: HTMLElement;
  /** In the canvas's CSS pixels. */
  x: number;
  y: number;
  isKeyed: boolean;
}

export class Pointer {
  readonly #workspace: Workspace;
  readonly #root: HTMLElement;
  readonly #tip = Object.assign(document.createElement("div"), {
    className: "tip",
    role: "tooltip",
    hidden: true,
  });
  readonly #cross = Object.assign(document.createElement("div"), { className: "cross", hidden: true });
  readonly #drawNow: () => void;
  #place: Place | undefined;
  #isHeld = false;

  constructor(root: HTMLElement, workspace: Workspace, drawNow: () => void) {
    this.#root = root;
    this.#workspace = workspace;
    this.#drawNow = drawNow;
    root.append(this.#tip, this.#cross);
  }

  move(panel: number, event: PointerEvent): void {
    this.#point(panel, {
      canvas: event.target as HTMLElement,
      x: event.offsetX,
      y: event.offsetY,
      isKeyed: false,
    });
  }

  down(panel: number, event: PointerEvent): void {
    if (event.button !== 0) return;
    this.move(panel, event);
    (event.target as HTMLElement).setPointerCapture(event.pointerId);
    this.#press();
  }

  release(): void {
    this.#isHeld = false;
    this.#workspace.setDragging(false);
    this.#workspace.act(() => this.#workspace.lab.release());
  }

  leave(event: PointerEvent | FocusEvent): void {
    // A finger leaves as soon as it lifts, and what it tapped should stay lit.
    if (event instanceof PointerEvent ? event.pointerType === "touch" : !this.#place?.isKeyed) return;
    if (this.#isHeld) this.release();
    this.#place = undefined;
    this.#workspace.session.guard(() => this.#workspace.lab.point(undefined, 0, 0));
  }

  remove(): void {
    this.#edit(() => this.#workspace.lab.delete());
  }

  key(panel: number, event: KeyboardEvent): void {
    const canvas = event.target as HTMLElement;
    const last = this.#place?.canvas === canvas ? this.#place : undefined;
    const direction = event.shiftKey ? DIRECTIONS[event.key] : undefined;
    if (direction) {
      const stride = STRIDE * zoomOf(this.#root) * (event.repeat ? 2 : 1);
      const along = (size: number, from = size / 2, sign = 0): number =>
        Math.max(0, Math.min(from + sign * stride, size));
      const [x, y] = [
        along(canvas.offsetWidth, last?.x, direction[0]),
        along(canvas.offsetHeight, last?.y, direction[1]),
      ];
      this.#point(panel, { canvas, x, y, isKeyed: true });
    } else if (last && event.key === "Enter") {
      const picksUp = !this.#isHeld && this.#workspace.lab.hover().canDrag;
      if (!this.#isHeld) this.#press();
      if (!picksUp) this.release();
    } else if (last && (event.key === "Delete" || event.key === "Backspace")) this.remove();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  show({ tip, canChoose, canDrag }: Hover): void {
    const place = this.#place;
    this.#tip.hidden = tip === null || !place;
    this.#cross.hidden = !place?.isKeyed;
    if (!place) return;
    place.canvas.style.cursor = canDrag ? "grab" : canChoose ? "pointer" : "";
    if (tip === null && !place.isKeyed) return;
    this.#tip.ariaLive = place.isKeyed ? "polite" : "off";
    if (this.#tip.textContent !== tip) this.#tip.textContent = tip;
    const root = this.#root;
    const [inner, outer, stretch] = [
      place.canvas.getBoundingClientRect(),
      root.getBoundingClientRect(),
      stretchOf(root),
    ];
    const x = (inner.left - outer.left) / stretch + place.x;
    const y = (inner.top - outer.top) / stretch + place.y + root.scrollTop;
    const { offsetWidth: width, offsetHeight: height } = this.#tip;
    const left = x + 16 + width > root.clientWidth ? Math.max(0, x - 16 - width) : x + 16;
    this.#tip.style.translate = `${String(left)}px ${String(Math.min(y + 14, root.clientHeight + root.scrollTop - height))}px`;
    this.#cross.style.translate = `${String(x)}px ${String(y)}px`;
  }

  #point(panel: number, place: Place): void {
    this.#place = place;
    const zoom = zoomOf(place.canvas);
    const point = (): string | undefined => this.#workspace.lab.point(panel, place.x / zoom, place.y / zoom);
    if (this.#isHeld) this.#edit(point);
    else this.#workspace.session.guard(point);
  }

  #press(): void {
    const workspace = this.#workspace;
    this.#isHeld = true;
    workspace.setDragging(true);
    this.#edit(() => {
      // A finger presses without hovering first, and only drawing finds what is under it.
      this.#drawNow();
      const outcome = workspace.lab.press(workspace.playhead);
      if (typeof outcome !== "number") return outcome;
      workspace.playback.seek(outcome);
      return undefined;
    });
  }

  #edit(action: () => string | undefined): void {
    const refusal = this.#workspace.change(action, this.#isHeld ? "picture" : undefined);
    if (refusal !== undefined) this.#workspace.tell(refusal);
  }
}
