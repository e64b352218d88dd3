// One worker, as the page sees it.
import { type Remote, transfer, wrap } from "comlink";
import { currentEngine, isPartial } from "./load.ts";
import { failureOf } from "./policy.ts";
import { blobsFor } from "./runs.ts";
import type { Ports } from "./team.ts";
import type { Engine, Slice } from "./worker.ts";
// The worker is inlined, so that the page also runs as one file.
import EngineWorker from "./worker.ts?worker&inline";

export class WorkerHandle {
  isGone = false;
  /** Whether the worker has only the first part of the engine. */
  readonly isPartial = isPartial();
  /** The kind of the worker's latest job. */
  kind: string | undefined;
  readonly #worker: Worker = new EngineWorker();
  readonly #engine: Remote<Engine> = wrap(this.#worker);
  readonly #opened: Promise<void>;
  readonly #waiting = new Set<(error: Error) => void>();

  constructor() {
    failureOf(this.#worker).catch((error: unknown) => this.dismiss(error as Error));
    const lock = `particlescope-${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;
    this.#opened = this.#engine.open(currentEngine(), lock).then((holdsLock) => {
      // A worker that the browser kills sends no event, but its lock is released.
      if (holdsLock) void navigator.locks.request(lock, () => this.dismiss(new Error("a worker was lost")));
    });
  }

  /** Runs one slice of a job. Rejects if the engine fails, or if the worker ends first. */
  pump(milliseconds: number, spec?: string, ports: Ports = []): Promise<Slice> {
    return new Promise((resolve, reject) => {
      this.#waiting.add(reject);
      const runs = blobsFor(spec ?? "");
      void this.#opened
        .then(() => (runs.length > 0 ? this.#engine.holdRuns(runs) : undefined))
        .then(() =>
          this.#engine.pump(
            milliseconds,
            spec,
            transfer(
              ports,
              ports.filter((port) => port !== undefined),
            ),
          ),
        )
        .then(resolve, reject)
        .finally(() => this.#waiting.delete(reject));
    });
  }

  dismiss(reason = new Error("the worker was dismissed")): void {
    this.isGone = true;
    this.#worker.terminate();
    for (const reject of this.#waiting) reject(reason);
    this.#waiting.clear();
  }
}
