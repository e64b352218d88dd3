// Sliders under a finger. Some browsers move one as soon as it is touched, though the finger only means to scroll.
import { isBraking, SLOP } from "./finger.ts";

/** A slide goes at least this many times as far along the track as across it. */
const FLATNESS = 1.5;

interface Touching {
  slider: HTMLInputElement;
  landing: Touch;
  /** What the slider should show, whatever the browser does to it. */
  value: string;
  intent: "tap" | "slide" | "scroll";
}

function slideTo(touching: Touching, { clientX }: Touch): void {
  const { slider } = touching;
  const { left, width } = slider.getBoundingClientRect();
  const [low, high] = [Number(slider.min), Number(slider.max)];
  slider.valueAsNumber = low + ((clientX - left) / width) * (high - low);
  if (slider.value === touching.value) return;
  touching.value = slider.value;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
}

/** Every slider within `root` then moves for a tap or a slide along it, and for no other touch. */
export function steadySliders(root: HTMLElement): void {
  let touching: Touching | undefined;
  const own = ({ changedTouches }: TouchEvent): Touch | undefined =>
    Array.from(changedTouches).find(({ identifier }) => identifier === touching?.landing.identifier);

  const land = (event: TouchEvent): void => {
    const { target, touches, changedTouches } = event;
    const [landing] = changedTouches;
    const intent = touches.length > 1 || isBraking(event) ? "scroll" : "tap";
    if (touching && touches.length > 1) touching.intent = intent;
    else if (landing && target instanceof HTMLInputElement && target.type === "range")
      touching = { slider: target, landing, value: target.value, intent };
    else touching = undefined;
  };
  const move = (event: TouchEvent): void => {
    const touch = own(event);
    if (!touching || !touch) return;
    const along = Math.abs(touch.clientX - touching.landing.clientX);
    const across = Math.abs(touch.clientY - touching.landing.clientY);
    if (touching.intent === "tap" && Math.hypot(along, across) > SLOP)
      touching.intent = along > FLATNESS * across ? "slide" : "scroll";
    if (touching.intent === "slide") slideTo(touching, touch);
  };
  const lift = (event: TouchEvent): void => {
    const touch = own(event);
    if (!touching || !touch) return;
    if (event.cancelable) {
      // Otherwise a click follows, and moves the slider a second time.
      event.preventDefault();
      if (touching.intent === "tap") slideTo(touching, touch);
    }
    touching = undefined;
  };
  const overrule = (event: Event): void => {
    if (!event.isTrusted || event.target !== touching?.slider) return;
    event.stopPropagation();
    touching.slider.value = touching.value;
  };

  root.addEventListener("touchstart", land, { capture: true, passive: false });
  root.addEventListener("touchmove", move, { capture: true, passive: true });
  root.addEventListener("touchend", lift);
  root.addEventListener("touchcancel", lift);
  root.addEventListener("input", overrule, { capture: true });
}
