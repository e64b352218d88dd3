// Connects the engine's viewer to its workers, and restarts either one when it fails.
import { describeFailure } from "./engine/failure.ts";
import { isPartial, loadEngine } from "./engine/load.ts";
import { Job, Lab } from "./engine/pkg/particlescope.js";
import { Pool } from "./engine/pool.ts";
import type { Status } from "./types/page.ts";

const WORKER_COUNT = Math.max(1, Math.min(navigator.hardwareConcurrency, 8));

/** How often results are drawn as they stream in. Drawing every slice would take a core from the workers. */
const STREAMING_MS = 200;
const SLICE_MS = 25;
const NOT_LOADED = "Particlescope cannot do this yet";

export class Session {
  lab = new Lab(undefined, WORKER_COUNT);
  status: Status = this.lab.update(0);
  /** A failure to tell the user about. */
  notice: string | undefined;
  /** Whether something that the user wants is waiting for the rest of the engine. */
  isWaiting = false;
  /** Whether the picture itself is waiting for it, and so must not be drawn. */
  isPaused = false;
  readonly #pool: Pool;
  readonly #onChange: () => void;
  readonly #failedOnce = new Set<number>();
  /** The last setup that was drawn without a failure. */
  #lastGood: string | undefined;
  /** The setup after the last change, while the page has only the first part of the engine. */
  #latest: string | undefined;
  #isSaved = false;
  #redraw: ReturnType<typeof setTimeout> | undefined;

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    this.#pool = new Pool({
      kind: (job) => this.lab.kind(job),
      teamSpecs: (job) => this.lab.teamSpecs(job),
      receive: (job, chunks, isLast) => this.guard(() => this.lab.receive(job, chunks), !isLast),
      completeEngine: () => this.completeEngine(),
      fail: (job, reason, isForbidden) => this.guard(() => this.#retry(job, reason, isForbidden)),
    });
  }

  markChanged(): void {
    this.#isSaved = false;
    if (isPartial()) this.#latest = this.lab.save();
  }

  /** Shows progress until the engine is whole. Resolves to whether it is. */
  async completeEngine(): Promise<boolean> {
    if (!isPartial()) return true;
    if (this.notice?.startsWith(NOT_LOADED)) this.notice = undefined;
    this.guard(() => (this.isWaiting = true));
    const failure = await loadEngine().then(() => undefined, describeFailure);
    this.guard(() => {
      this.isWaiting = false;
      if (failure !== undefined)
        this.notice = `${NOT_LOADED}: ${failure}. Check the connection, and try again.`;
    });
    return failure === undefined;
  }

  update(playhead: number): void {
    this.status = this.lab.update(playhead);
    this.#pool.keepTo(this.status.jobs);
  }

  /** Runs the jobs synchronously on the main thread. After `milliseconds`, the remaining jobs are left to the workers. */
  finishNow(milliseconds: number, playhead: number): void {
    const deadline = performance.now() + milliseconds;
    this.#pool.keepTo([]);
    const nextJob = (): number | undefined => (this.status = this.lab.update(playhead)).jobs[0];
    for (let id = nextJob(); id !== undefined && performance.now() < deadline; id = nextJob()) {
      const job = new Job(this.lab.jobSpec(id) ?? "");
      do this.lab.receive(id, job.pump(SLICE_MS));
      while (!job.isFinished && performance.now() < deadline);
      job.free();
    }
  }

  close(): void {
    clearTimeout(this.#redraw);
    this.#pool.close();
  }

  /** Call after the pictures have been drawn. */
  markGood(): void {
    if (this.#isSaved || this.status.isChanging) return;
    this.#lastGood = this.lab.save();
    this.#isSaved = true;
  }

  /** Runs an action on the viewer, and recovers if it throws. The page is then redrawn, after a delay if it `canWait`. */
  guard(action: () => void, canWait = false): void {
    try {
      action();
    } catch (error) {
      this.recover(error);
    }
    if (canWait) this.#redraw ??= setTimeout(() => this.guard(() => undefined), STREAMING_MS);
    else {
      clearTimeout(this.#redraw);
      this.#redraw = undefined;
      this.#onChange();
    }
  }

  /** A panic leaves the viewer unusable, so a new one takes over from the last setup that worked. */
  recover(error: unknown): void {
    if (isPartial()) {
      void this.#recoverFromMissingFunction();
      return;
    }
    const restored = this.#lastGood === undefined ? "the first example" : "the last scene that worked";
    this.notice = `Something went wrong: ${describeFailure(error)}. The page has gone back to ${restored}.`;
    this.#restoreLastGood();
  }

  async #recoverFromMissingFunction(): Promise<void> {
    this.#restoreLastGood();
    this.isPaused = true;
    const isWhole = await this.completeEngine();
    this.guard(() => {
      this.isPaused = false;
      if (isWhole) {
        this.#restart(this.#latest);
        this.notice = "The page was still loading. If your last change is missing, make it again.";
      } else this.markChanged();
    });
  }

  #restoreLastGood(): void {
    this.#restart(this.#lastGood);
    // If the restored setup also fails, the next fallback is the first example.
    this.#lastGood = undefined;
  }

  #restart(setup: string | undefined): void {
    this.#pool.keepTo([]);
    this.#failedOnce.clear();
    this.lab = new Lab(setup, WORKER_COUNT);
    this.#isSaved = false;
  }

  #retry(job: number, reason: string, isForbidden: boolean): void {
    if (isForbidden) {
      this.notice = `Nothing can run: ${reason}.`;
      this.lab.abandon(Uint32Array.of(job));
    } else if (this.#failedOnce.has(job)) {
      this.notice = `The run failed twice: ${reason}. Change a setting, such as N, to continue.`;
      this.lab.abandon(Uint32Array.of(job));
    } else {
      this.notice = `The run was interrupted: ${reason}. It has been started again.`;
      this.#failedOnce.add(job);
    }
  }
}
