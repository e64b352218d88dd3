// Tells what a finger on a picture means: a tap, a swipe that scrolls, or a hold that may become a drag.

/** In CSS pixels. A finger that strays further before it has held is swiping. */
export const SLOP = 8;
/** A finger that is resting still trembles by about this much. */
const TREMOR = 4;
/** Less than the half second at which phones begin a long press of their own. */
const HOLD_MS = 400;

/** Whether a `touchstart` has landed on a page that was still gliding. It only means to stop it. */
export function isBraking({ type, cancelable }: Event): boolean {
  return type === "touchstart" && !cancelable;
}

export interface Gestures {
  tap(): void;
  swipe(): void;
  /** Returns whether something was picked up. */
  hold(): boolean;
  /** With how far the finger is from where it landed, in the picture's CSS pixels. */
  drag(across: number, down: number): void;
  drop(): void;
}

/** One touch, from landing to lifting. */
export class Finger {
  #state: "resting" | "holding" | "dragging" | "over" = "resting";
  readonly #id: number;
  /** A picture may scroll under a finger, so a swipe is measured on the screen. */
  readonly #landing: { x: number; y: number };
  readonly #stretch: number;
  readonly #gestures: Gestures;

  constructor({ pointerId, clientX, clientY }: PointerEvent, stretch: number, gestures: Gestures) {
    this.#id = pointerId;
    this.#landing = { x: clientX, y: clientY };
    this.#stretch = stretch;
    this.#gestures = gestures;
    const hold = (): void => {
      if (this.#state === "resting" && gestures.hold()) this.#state = "holding";
    };
    // On a busy page the timer can overtake the moves of a swipe. They all arrive before the next frame.
    setTimeout(() => requestAnimationFrame(hold), HOLD_MS);
  }

  get isDown(): boolean {
    return this.#state !== "over";
  }

  get isCarrying(): boolean {
    return this.#state === "holding" || this.#state === "dragging";
  }

  move({ pointerId, clientX, clientY }: PointerEvent): void {
    if (pointerId !== this.#id) return;
    const [across, down] = [clientX - this.#landing.x, clientY - this.#landing.y];
    const distance = Math.hypot(across, down);
    if (this.#state === "resting" && distance > SLOP) this.cancel();
    if (this.#state === "holding" && distance > TREMOR) this.#state = "dragging";
    if (this.#state === "dragging") this.#gestures.drag(across / this.#stretch, down / this.#stretch);
  }

  lift({ pointerId }: PointerEvent): void {
    if (pointerId === this.#id) this.#end("tap");
  }

  /** For when the browser has taken the touch, to scroll or to zoom. */
  cancel(): void {
    this.#end("swipe");
  }

  #end(ifResting: "tap" | "swipe"): void {
    if (!this.isDown) return;
    const gesture = this.isCarrying ? "drop" : ifResting;
    this.#state = "over";
    this.#gestures[gesture]();
  }
}
