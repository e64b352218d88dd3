// Delays the actions that the first part of the engine cannot serve, and repeats them in order when the rest has arrived.
import { isPartial } from "../engine/load.ts";
import { NEEDS_WHOLE_ENGINE } from "../engine/parts.ts";
import type { Workspace } from "../workspace.ts";

/** The targets of each event that need the whole engine. scripts/lib/rehearsal.ts covers all the others. */
const DELAYED: Record<string, string> = {
  click: "button:not(.transport *, .notices *, header .menu > *)",
  change: `[id="example"], [id="${NEEDS_WHOLE_ENGINE}"]`,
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

export function delayUntilWhole(root: HTMLElement, workspace: Workspace): void {
  const queue: (() => void)[] = [];
  let [repeating, isSending]: [Promise<void> | undefined, boolean] = [undefined, false];
  const repeatAll = async (): Promise<void> => {
    const isWhole = await workspace.session.completeEngine();
    for (let repeat; isWhole && (repeat = queue.shift());) {
      isSending = true;
      repeat();
      isSending = false;
      // The next action must find the page as this one has left it.
      await new Promise(requestAnimationFrame);
    }
    [queue.length, repeating] = [0, undefined];
    // After a failure, this resets the controls that the user had changed.
    workspace.act();
  };
  const delay = (event: Event): void => {
    const key = event instanceof KeyboardEvent ? event.key : undefined;
    if (key === "Escape" && isPartial()) queue.length = 0;
    const target = (event.target as Element).closest(DELAYED[event.type] ?? "");
    const mustWait = isPartial() || (queue.length > 0 && !isSending);
    if (!mustWait || !target || (key !== undefined && !key.startsWith("Arrow"))) return;
    event.stopImmediatePropagation();
    queue.push(repetitionOf(event, target));
    repeating ??= repeatAll();
  };
  for (const type of Object.keys(DELAYED)) root.addEventListener(type, delay, { capture: true });
}
