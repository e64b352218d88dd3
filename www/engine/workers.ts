// The workers of one page, which all of its embeds share. Their number is limited to save memory.
import { isPartial } from "./load.ts";
import { WorkerHandle } from "./worker-handle.ts";

const MOST_BUSY = 24;
const MOST_IDLE = 12;

class WorkerPool {
  /** The idle workers, with the most recently used one last. */
  #idle: WorkerHandle[] = [];
  #busy = 0;
  /** The jobs that wait for a worker, oldest first. */
  readonly #waiting: (() => void)[] = [];
  #clients = 0;

  join(): void {
    this.#clients++;
  }

  leave(): void {
    if (--this.#clients === 0) this.dismissIdle();
  }

  hasIdle(kind: string | undefined): boolean {
    return this.#idle.some((idle) => idle.kind === kind);
  }

  /** Runs `job`, which may take one worker, as soon as there is room for it. */
  async inTurn(job: () => Promise<void>): Promise<void> {
    if (this.#busy < MOST_BUSY) this.#busy++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      await job();
    } finally {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#busy--;
    }
  }

  take(kind: string | undefined): WorkerHandle {
    for (const idle of this.#idle) if (idle.isPartial && !isPartial()) idle.dismiss();
    this.#idle = this.#idle.filter((idle) => !idle.isGone);
    // If no idle worker has run this kind, the index is −1, which selects the most recently used worker.
    const [known] = this.#idle.splice(
      this.#idle.findIndex((idle) => idle.kind === kind),
      1,
    );
    return Object.assign(known ?? new WorkerHandle(), { kind });
  }

  giveBack(worker: WorkerHandle): void {
    this.#idle.push(worker);
    if (this.#clients === 0) this.dismissIdle();
    else if (this.#idle.length > MOST_IDLE) this.#idle.shift()?.dismiss();
  }

  dismissIdle(): void {
    for (const idle of this.#idle.splice(0)) idle.dismiss();
  }
}

export const workers = new WorkerPool();
