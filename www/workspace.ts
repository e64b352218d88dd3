// What one page or embed is showing, and every way of changing it. It knows nothing of the DOM.
import { editOf, replacesSetup, valueSetAt } from "./commands.ts";
import type { Lab } from "./engine/pkg/particlescope.js";
import { Playback } from "./playback.ts";
import { Session } from "./session.ts";
import type { Command, PlaybackState, Link, Status } from "./types/page.ts";

/** Key presses on one slider or in one formula make a single change, while they come this close together. */
const GESTURE_MS = 1000;

/** The path that sets several fields of a typed model at once. */
export const TYPED_FIELDS = "model.fields";

/** A name stands for the control with that path, and for all those within it. */
export function isAmong(path: string, names: string[]): boolean {
  return names.some((name) => path === name || path.startsWith(`${name}.`) || path.startsWith(`${name}[`));
}

export class Workspace {
  readonly session: Session;
  readonly playback = new Playback();
  /** The parts and controls that a link has hidden. */
  hidden: string[] = [];
  /** The name of the panel that fills the stage. */
  enlarged: string | null = null;
  /** Counts what a user would call separate changes. A whole drag is one. */
  changes = 0;
  /** Counts every control that was set. */
  edits = 0;
  /** Counts every attempt to change the scene, however small. */
  revision = 0;
  /** Counts the times that the whole scene was replaced. */
  openings = 0;
  isPageStale = true;
  isDragging = false;
  /** Why the link or the attributes that were given could not be opened. */
  brokenBy: string | undefined;
  readonly beforeChange: (() => void)[] = [];
  #placeWanted: { notice: string; take: (place: Record<string, unknown>) => void } | undefined;
  /** The notice that came with this view or model. The next change removes it. */
  #arrivalNotice: string | undefined;
  #gesture: { cause: string; at: number } | undefined;

  constructor(redraw: () => void) {
    this.session = new Session(redraw);
    this.#restart();
  }

  get lab(): Lab {
    return this.session.lab;
  }

  get status(): Status {
    return this.session.status;
  }

  get playhead(): number {
    return this.playback.shown(this.status);
  }

  get playbackState(): PlaybackState {
    const { playback, hidden, enlarged } = this;
    const playhead = playback.isPlaying ? null : playback.resting(this.status);
    return { playhead, speed: playback.speed, panel: enlarged, hidden };
  }

  link(changes: Partial<PlaybackState> = {}): Link {
    return this.lab.link(JSON.stringify({ ...this.playbackState, ...changes }));
  }

  /** The panels' names, in order. */
  panels(): string[] {
    return this.lab.layout().panels.map(({ panel, isPinned }) => (isPinned ? "pinned." : "") + panel.name);
  }

  /** Returns whether there is such a panel. */
  toggleEnlarged(panel: number): boolean {
    const name = this.panels()[panel];
    if (name !== undefined) this.enlarged = name === this.enlarged ? null : name;
    return name !== undefined;
  }

  isHidden(path: string): boolean {
    return isAmong(path, this.hidden);
  }

  /** Runs something that leaves the scene as it is, and has the page drawn again. */
  act(action?: () => void): void {
    this.isPageStale = true;
    this.session.guard(() => action?.());
  }

  /** The request is cancelled if its notice is dismissed or replaced. */
  askForPlace(notice: string, take: (place: Record<string, unknown>) => void): void {
    this.tell(notice);
    this.#placeWanted = { notice, take };
  }

  /** Returns whether a press on a picture was wanted for its place, as a callout stores it. */
  givePlace(): boolean {
    const [wanted, place] = [this.#placeWanted, this.lab.calloutHere()];
    if (!wanted || wanted.notice !== this.session.notice || place === undefined) return false;
    this.session.notice = this.#placeWanted = undefined;
    wanted.take(JSON.parse(place) as Record<string, unknown>);
    return true;
  }

  tell(notice: string): void {
    this.act(() => (this.session.notice = notice));
  }

  /** Returns the reason if the command is refused. Commands with the same `cause` may count as one change. */
  execute(command: Command, cause?: string): string | undefined {
    this.edits++;
    return this.change(() => {
      const method = typeof command === "object" && "openView" in command ? this.#method() : undefined;
      const refusal = this.lab.execute(JSON.stringify(command));
      if (refusal !== undefined) return refusal;
      const [hasMoved, isImport] = [replacesSetup(command), "importData" in (editOf(command) ?? {})];
      // A place in one series, or in one method's run, means nothing in another.
      if (isImport ? !this.playback.isPlaying : method !== undefined && method !== this.#method())
        this.playback.seekEnd();
      if (hasMoved) this.#restart();
      const [notice, isLasting] = [
        this.lab.takeNotice(),
        isImport || valueSetAt(command, TYPED_FIELDS) !== undefined,
      ];
      if (hasMoved || isLasting || notice !== undefined) {
        this.session.notice = notice;
        this.#arrivalNotice = isLasting ? undefined : notice;
      } else if (this.session.notice === this.#arrivalNotice) this.session.notice = undefined;
      return undefined;
    }, cause);
  }

  /** Returns the reason if it is refused, in which case nothing has changed. */
  open(opening: (lab: Lab) => PlaybackState): string | undefined {
    return this.change(() => {
      const { playhead, speed, panel, hidden } = opening(this.lab);
      [this.hidden, this.enlarged] = [hidden, panel];
      this.openings++;
      if (this.session.notice === this.#arrivalNotice) this.session.notice = undefined;
      this.playback.begin(speed ?? this.playback.speed);
      if (playhead !== null) this.playback.seek(playhead);
      return undefined;
    });
  }

  /** As `open`, but what is hidden stays so. */
  openWithin(opening: (lab: Lab) => PlaybackState): string | undefined {
    return this.open((lab) => ({ ...opening(lab), hidden: this.hidden }));
  }

  /** Changes with the same `cause` may run together. The engine throws a refusal as a bare string. */
  change(action: () => string | undefined, cause?: string): string | undefined {
    const [last, at] = [this.#gesture, performance.now()];
    if (!last || last.cause !== cause || !(this.isDragging || at - last.at < GESTURE_MS)) {
      for (const prepare of this.beforeChange) prepare();
      this.changes++;
    }
    this.#gesture = cause === undefined ? undefined : { cause, at };
    this.revision++;
    let refusal: string | undefined;
    this.act(() => {
      try {
        refusal = action();
      } catch (error) {
        if (typeof error !== "string") throw error;
        refusal = error;
      }
      if (refusal === undefined) this.brokenBy = undefined;
      this.session.markChanged();
      // The workers start now, not at the next frame.
      this.session.update(this.playback.wanted);
    });
    return refusal;
  }

  /** Takes the outcome of a press. It moves the playhead to a position, and returns a refusal. */
  goTo(outcome: number | string | undefined): string | undefined {
    if (typeof outcome !== "number") return outcome;
    this.playback.seek(outcome);
    return undefined;
  }

  setDragging(isDragging: boolean): void {
    this.isDragging = isDragging;
    this.#gesture = undefined;
  }

  #method(): unknown {
    return (JSON.parse(this.lab.scene()) as { method: { name: unknown } }).method.name;
  }

  #restart(): void {
    this.openings++;
    this.enlarged = null;
    const { speed } = this.lab.page();
    if (speed !== null) this.playback.begin(speed);
  }
}
