// Delays the actions that the first part of the engine cannot serve, and repeats them in order when the rest has arrived.
import { isPartial } from "../engine/load.ts";
import { NEEDS_WHOLE_ENGINE } from "../engine/parts.ts";
import type { Session } from "../session.ts";

/** The targets of each event that need the whole engine. scripts/lib/rehearsal.ts covers all the others. */
const DELAYED: Record<string, string> = {
  click: "button:not(.transport *, .notices *, header .menu > *)",
  change: `input[type=text], [id="example"], [id="${NEEDS_WHOLE_ENGINE}"]`,
  keydown: "[role=tab]",
};

/** Returns a function that sends the event again. A redraw may have reset the control's value by then. */
function repetitionOf(event: Event, target: Element): () => void {
  const value = event.type === "change" ? (target as HTMLInputElement).value : undefined;
  const Kind = event.constructor as typeof Event;
  return () => {
    if (value !== undefined) Object.assign(target, { value });
    target.dispatchEvent(new Kind(event.type, event));
  };
}

export function delayUntilWhole(root: HTMLElement, session: Session): void {
  const delay = (event: Event): void => {
    const target = (event.target as Element).closest(DELAYED[event.type] ?? "");
    const isOtherKey = event instanceof KeyboardEvent && !event.key.startsWith("Arrow");
    if (!isPartial() || !target || isOtherKey) return;
    event.stopImmediatePropagation();
    const repeat = repetitionOf(event, target);
    void session.completeEngine().then((isWhole) => isWhole && repeat());
  };
  for (const type of Object.keys(DELAYED)) root.addEventListener(type, delay, { capture: true });
  // A page that is loaded with a link starts with the whole engine.
  addEventListener("popstate", (event) => {
    if (!isPartial()) return;
    event.stopImmediatePropagation();
    location.reload();
  });
}
