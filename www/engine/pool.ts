// Keeps a worker on each job that the page wants, and none on any other.
import { describeFailure } from "./failure.ts";
import { connect, type Ports } from "./team.ts";
import type { WorkerHandle } from "./worker-handle.ts";
import type { Slice } from "./worker.ts";
import { PolicyError, refusalOf, WORKERS } from "./policy.ts";
import { workers } from "./workers.ts";

const SLICE_MS = 25;
/** A worker that is still busy with a cancelled job after this long is terminated. */
const GRACE_MS = 100;
const MOST_IDLE_BYTES = 128 << 20;

export interface Client {
  /** A worker that has run one job of a kind may be quicker at the next. */
  kind(job: number): string | undefined;
  /** Returns a specification for each worker that should share the job. */
  teamSpecs(job: number): string[];
  receive(job: number, chunks: Uint8Array, isLast: boolean): void;
  /** Resolves to whether the rest of the engine has arrived. */
  completeEngine(): Promise<boolean>;
  /** Reports a failed job. If `isForbidden` is true, another attempt would fail in the same way. */
  fail(job: number, reason: string, isForbidden: boolean): void;
}

function release(worker: WorkerHandle, { memoryBytes }: Slice): void {
  if (memoryBytes > MOST_IDLE_BYTES) worker.dismiss();
  else workers.giveBack(worker);
}

/** Runs one more member of a team. The first member sends the results, and cannot continue if this one fails. */
async function assist(
  first: WorkerHandle,
  spec: string,
  ports: Ports | undefined,
  ended: AbortSignal,
): Promise<void> {
  let worker: WorkerHandle | undefined;
  const stop = (): void => worker?.dismiss();
  ended.addEventListener("abort", stop);
  try {
    worker = workers.take(undefined);
    const slice = await worker.pump(Infinity, spec, ports);
    ended.removeEventListener("abort", stop);
    release(worker, slice);
  } catch (error) {
    stop();
    if (!ended.aborted) first.dismiss(error as Error);
  }
}

export class Pool {
  readonly #client: Client;
  readonly #running = new Map<number, AbortController>();
  /** The end of the latest job of each kind. */
  readonly #endings = new Map<string | undefined, { ended: Promise<void>; dropped: AbortSignal }>();

  constructor(client: Client) {
    this.#client = client;
    workers.join();
  }

  keepTo(jobs: number[]): void {
    for (const [job, running] of this.#running) {
      if (jobs.includes(job)) continue;
      running.abort();
      this.#running.delete(job);
    }
    const due = jobs
      .filter((job) => !this.#running.has(job))
      .map((job) => ({ job, kind: this.#client.kind(job) }));
    // A job goes first if an idle worker has run its kind before.
    const isKnown = ({ kind }: { kind: string | undefined }): number => Number(workers.hasIdle(kind));
    for (const { job, kind } of due.sort((a, b) => isKnown(b) - isKnown(a))) this.#start(job, kind);
  }

  /**
   * Starts a job. If a job of the same kind has just been cancelled, it waits at most one slice for that job's
   * worker.
   */
  #start(job: number, kind: string | undefined): void {
    const [running, last] = [new AbortController(), this.#endings.get(kind)];
    this.#running.set(job, running);
    const run = (): Promise<void> => workers.inTurn(() => this.#run(job, kind, running.signal));
    const ending = { ended: last?.dropped.aborted ? last.ended.then(run) : run(), dropped: running.signal };
    this.#endings.set(kind, ending);
    void ending.ended.then(() => this.#endings.get(kind) === ending && this.#endings.delete(kind));
  }

  close(): void {
    this.keepTo([]);
    workers.leave();
  }

  async #run(job: number, kind: string | undefined, dropped: AbortSignal): Promise<void> {
    const isDropped = (): boolean => dropped.aborted;
    if (isDropped()) return;
    let worker: WorkerHandle | undefined;
    let isWorking = true;
    const ended = new AbortController();
    dropped.addEventListener("abort", () => setTimeout(() => isWorking && worker?.dismiss(), GRACE_MS));
    try {
      worker = workers.take(kind);
      const specs = this.#client.teamSpecs(job);
      const ports = connect(specs.length);
      for (const [rank, spec] of specs.entries())
        if (rank > 0) void assist(worker, spec, ports[rank], ended.signal);
      let slice = await worker.pump(SLICE_MS, specs[0], ports[0]);
      while (!dropped.aborted && !slice.isFinished) {
        // Asking for the next slice first keeps the worker busy while the page reads this one.
        const next = worker.pump(SLICE_MS);
        this.#client.receive(job, slice.chunks, false);
        slice = await next;
      }
      isWorking = false;
      ended.abort();
      release(worker, slice);
      if (!dropped.aborted) this.#client.receive(job, slice.chunks, true);
    } catch (error) {
      ended.abort();
      worker?.dismiss();
      // The job may have called a function that the first part of the engine lacks.
      if (worker?.isPartial && !dropped.aborted && (await this.#client.completeEngine()))
        return this.#run(job, kind, dropped);
      // Some browsers refuse a worker as it is made, and others later.
      const cause = worker ? error : ((await refusalOf(WORKERS)) ?? error);
      if (dropped.aborted) return;
      this.#running.delete(job);
      // The cause of this failure may also have affected the idle workers, so another attempt gets a new worker.
      workers.dismissIdle();
      this.#client.fail(job, describeFailure(cause), cause instanceof PolicyError);
    }
  }
}
