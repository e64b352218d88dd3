// Keeps the URL in sync with the scene, so that Reload restores the scene and Back undoes a change.
import { isPartial } from "../engine/load.ts";
import type { Workspace } from "../workspace.ts";
import { HistoryWriter } from "./history-writer.ts";
import { missingRuns, restoreRuns } from "./run-store.ts";

/** Changes that come closer together than this are written as one. */
const WRITING_MS = 150;
const REFUSED =
  "The browser would not keep this scene in its address. To save it, use Share → Link or file → Save scene.";

export function pageAddress(): string {
  return location.href.replace(/#.*/, "");
}

export class Address {
  readonly #workspace: Workspace;
  readonly #history = new HistoryWriter((isRefused) => this.#report(isRefused));
  #pending: ReturnType<typeof setTimeout> | undefined;
  #seen = "";
  /** Whether the address waits for a recorded run or for the engine. It must not be overwritten until then. */
  #isWaiting = false;
  /** The current entry's setup without its playhead, and the change that led to it. */
  #written: { setup: string; change: number } | undefined;
  /** The number of the current timeline, and the count of openings at which it began. */
  #timeline = { number: Math.random(), openings: 0 };
  /** The playhead when each timeline was last changed or left. A link to a playing scene has no playhead. */
  readonly #playheads = new Map<number | undefined, { position: number; isPlaying: boolean }>();
  readonly #onOpened: () => void;

  /** `onOpened` is called whenever a scene has been opened from the address. */
  constructor(workspace: Workspace, onOpened: () => void) {
    this.#workspace = workspace;
    this.#onOpened = onOpened;
    workspace.beforeChange.push(() => {
      const { wanted, isPlaying } = workspace.playback;
      this.#playheads.set(this.#currentTimeline(), { position: wanted, isPlaying });
      this.#flush();
    });
    addEventListener("popstate", () => {
      clearTimeout(this.#pending);
      this.#pending = undefined;
      this.#history.abandon();
      if (isPartial()) void this.#readWithWholeEngine();
      else this.#read(true);
    });
    if (location.hash.length > 1) this.#read(false);
  }

  /** Call after each drawing. */
  follow(hasChanged: boolean): void {
    const seen = JSON.stringify(this.#workspace.playbackState);
    if (hasChanged || seen !== this.#seen) this.#pending ??= setTimeout(() => this.#flush(), WRITING_MS);
    this.#seen = seen;
  }

  #report(isRefused: boolean): void {
    const { session } = this.#workspace;
    session.guard(() => {
      if (isRefused) session.notice ??= REFUSED;
      else if (session.notice === REFUSED) session.notice = undefined;
    });
  }

  #currentTimeline(): number {
    const { openings } = this.#workspace;
    if (openings !== this.#timeline.openings) this.#timeline = { number: Math.random(), openings };
    return this.#timeline.number;
  }

  async #readWithWholeEngine(): Promise<void> {
    this.#isWaiting = true;
    if (await this.#workspace.session.completeEngine()) this.#read(true);
    else this.#isWaiting = false;
  }

  #read(isFromHistory: boolean, hasWaited = false): void {
    const [workspace, fragment] = [this.#workspace, location.hash.slice(1)];
    const { overflow, hasRun, timeline } = this.#history.read();
    this.#written = undefined;
    this.#isWaiting = !hasWaited && overflow !== undefined && missingRuns(overflow).length > 0;
    if (this.#isWaiting) {
      const { changes } = workspace;
      void restoreRuns(overflow ?? "").then(() => {
        if (this.#history.read().overflow !== overflow) return;
        this.#isWaiting = false;
        if (workspace.changes === changes) this.#read(isFromHistory, true);
        else this.follow(true);
      });
    }
    if (fragment === "" || this.#isWaiting) return;
    let resumed: { position: number; isPlaying: boolean } | undefined;
    workspace.brokenBy = workspace.open((lab) => {
      const playback = overflow ? lab.open(overflow) : lab.openLink(fragment);
      if (isFromHistory && hasRun) lab.releaseHold();
      resumed = playback.playhead === null ? this.#playheads.get(timeline) : undefined;
      return { ...playback, playhead: resumed?.position ?? playback.playhead };
    });
    if (workspace.brokenBy !== undefined) return;
    if (resumed) workspace.playback.isPlaying = resumed.isPlaying;
    if (timeline !== undefined) this.#timeline = { number: timeline, openings: workspace.openings };
    this.#onOpened();
  }

  #flush(): void {
    if (this.#pending === undefined) return;
    clearTimeout(this.#pending);
    this.#pending = undefined;
    const workspace = this.#workspace;
    // A broken link stays in the address bar, where the user can fix it.
    if (workspace.brokenBy !== undefined || this.#isWaiting) return;
    const { fragment, overflow } = workspace.link();
    const written = {
      setup: JSON.stringify(workspace.link({ playhead: null, speed: null, panel: null })),
      change: workspace.changes,
    };
    const last = this.#written ?? written;
    // In an iframe, new entries would take over the Back button of the page around it.
    const isNew = written.setup !== last.setup && written.change !== last.change && window.parent === window;
    const entry = { overflow, hasRun: !workspace.status.isHeld, timeline: this.#currentTimeline() };
    this.#history.write({ address: `${pageAddress()}#${fragment}`, entry, isNew });
    if (written.setup !== last.setup || !this.#written) this.#written = written;
  }
}
