// Shares numbered pieces of work among threads, and delivers the pieces in order.
import { Worker } from "node:worker_threads";
import { formTeam, type Membership } from "./team.ts";
import type { Piece } from "./warnings.ts";
import type { ThreadData, CrossCheck, Reply } from "./work.ts";

/** Quick pieces are sent to a thread in batches that take about this long. */
const BATCH_MS = 30;
/** The threads pause when this much output is waiting for a slow piece or a slow reader. */
const MOST_WAITING_CHARACTERS = 64 << 20;
/** A thread runs little JavaScript, and by default would reserve far more addresses for it than `ulimit -v` may allow. */
const CODE_RANGE_MB = 16;

/** A failure of the engine itself, and not a refusal of its input. */
export class ThreadPoolError extends Error {}

export interface Listener {
  take(piece: Piece): Promise<void>;
  /** Receives the number of pieces done, without the late piece and with the finished share of those in progress. */
  progress(done: number): void;
  /** Computes the late piece again, after this estimate has refuted its exact answers. */
  recompute(estimate: number): Piece | undefined;
}

/**
 * Each thread starts from the file `script`. Piece `late`, if there is one, is delivered after all the others.
 * With a `team` of several threads, one of them computes every piece, and the others assist it.
 */
export async function runInThreads(
  script: string,
  threadData: ThreadData,
  {
    count,
    threads,
    late,
    team = 1,
  }: { count: number; threads: number; late?: number | undefined; team?: number },
  listener: Listener,
): Promise<void> {
  const waiting = new Map<number, Piece>();
  const shares = new Map<Worker, number>();
  let [next, delivered, done, waitingCharacters] = [0, 0, 0, 0];
  let delivery = Promise.resolve();
  const check: CrossCheck = { estimate: -Infinity, credible: Infinity };

  const deliverReady = async (): Promise<void> => {
    for (
      let piece = waiting.get(delivered);
      piece !== undefined || delivered === late;
      piece = waiting.get(delivered)
    ) {
      const index = delivered++;
      if (piece === undefined || index === late) continue;
      waiting.delete(index);
      await listener.take(piece);
      waitingCharacters -= piece[0]?.length ?? 0;
    }
  };
  const report = (): void =>
    listener.progress([...shares.values()].reduce((sum, share) => sum + share, done));

  const ask = (worker: Worker, first: number, size: number): Promise<Piece[]> =>
    new Promise((resolve, reject) => {
      worker
        .removeAllListeners("message")
        .removeAllListeners("error")
        .on("error", (error) => reject(new ThreadPoolError(error.message)));
      worker.on("message", (reply: Reply) => {
        if ("failure" in reply) reject(new ThreadPoolError(reply.failure));
        else if ("pieces" in reply) {
          check.estimate = Math.max(check.estimate, reply.check?.estimate ?? -Infinity);
          check.credible = Math.min(check.credible, reply.check?.credible ?? Infinity);
          resolve(reply.pieces);
        } else if (size === 1) {
          shares.set(worker, reply.share);
          report();
        }
      });
      worker.postMessage([first, size]);
    });

  const keepBusy = async (worker: Worker): Promise<void> => {
    for (let size = 1; next < count;) {
      const [first, start] = [next, performance.now()];
      size = Math.min(size, Math.ceil((count - first) / threads));
      next += size;
      const pieces = await ask(worker, first, size);
      pieces.forEach((piece, rank) => {
        waiting.set(first + rank, piece);
        waitingCharacters += piece[0]?.length ?? 0;
      });
      shares.delete(worker);
      done += first === late ? size - 1 : size;
      report();
      size = Math.max(1, Math.min(2 * size, Math.floor((size * BATCH_MS) / (performance.now() - start))));
      delivery = delivery.then(deliverReady);
      while (waitingCharacters > MOST_WAITING_CHARACTERS && delivered < first)
        await new Promise((resolve) => setTimeout(resolve, BATCH_MS));
      if (waitingCharacters > MOST_WAITING_CHARACTERS) await delivery;
    }
  };

  const startThread = (membership?: Membership): Worker =>
    new Worker(script, {
      workerData: { ...threadData, membership },
      transferList: membership?.ports.filter((port) => port !== undefined) ?? [],
      resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB },
    });
  const failureOf = (assistant: Worker): Promise<never> =>
    new Promise((_, reject) => {
      assistant.on("error", (error) => reject(new ThreadPoolError(error.message)));
      assistant.on("message", (reply: { failure: string }) => reject(new ThreadPoolError(reply.failure)));
    });
  const workers =
    team > 1
      ? formTeam(team).map(startThread)
      : Array.from({ length: Math.min(threads, count) }, () => startThread());
  const askable = team > 1 ? 1 : workers.length;
  try {
    await Promise.race([
      Promise.all(workers.slice(0, askable).map(keepBusy)),
      ...workers.slice(askable).map(failureOf),
    ]);
    await delivery;
    if (late !== undefined) {
      const piece = check.estimate > check.credible ? listener.recompute(check.estimate) : waiting.get(late);
      await listener.take(piece ?? []);
    }
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
