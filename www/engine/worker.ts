// Runs one job at a time, a slice for each call, so that the page can drop it between slices.
import { expose, transfer } from "comlink";
import { describeFailure } from "./failure.ts";
import { initSync, Job } from "./pkg/particlescope.js";
import { holdRuns } from "./runs.ts";
import { type Exchange, exchangeThrough, type Ports } from "./team.ts";

export interface Slice {
  chunks: Uint8Array;
  isFinished: boolean;
  /** WebAssembly memory never shrinks, so the pool retires a worker that has grown large. */
  memoryBytes: number;
}

let memory: WebAssembly.Memory | undefined;
let job: Job | undefined;
let team: { ports: Ports; exchange: Exchange } | undefined;

/** Works for about this long, and waits for the team whenever the job needs that. */
async function work(running: Job, milliseconds: number): Promise<Uint8Array<ArrayBuffer>> {
  const [deadline, pieces] = [performance.now() + milliseconds, [] as Uint8Array[]];
  do {
    pieces.push(running.pump(deadline - performance.now()));
    const message = running.takeMessage();
    if (!message || !team) break;
    running.deliver(await team.exchange(message));
  } while (performance.now() < deadline);
  const joined = new Uint8Array(pieces.reduce((total, { length }) => total + length, 0));
  let start = 0;
  for (const piece of pieces) {
    joined.set(piece, start);
    start += piece.length;
  }
  return joined;
}

const engine = {
  /** Starts the engine, and resolves to whether the worker holds the lock. It keeps the lock until it ends. */
  open(module: WebAssembly.Module, lock: string): Promise<boolean> {
    memory = initSync({ module }).memory;
    return new Promise((resolve) => {
      const hold = (): Promise<never> => new Promise(() => resolve(true));
      if ("locks" in navigator) navigator.locks.request(lock, hold).catch(() => resolve(false));
      else resolve(false);
    });
  },

  holdRuns,

  /** Runs one slice. It starts the job `spec` if that is given, and otherwise continues the current job. */
  async pump(milliseconds: number, spec?: string, ports: Ports = []): Promise<Slice> {
    try {
      if (spec !== undefined) {
        job?.free();
        job = undefined;
        for (const port of team?.ports ?? []) port?.close();
        team = { ports, exchange: exchangeThrough(ports) };
        job = new Job(spec);
      }
      if (!job) throw new Error("the worker has no job");
      const chunks = await work(job, milliseconds);
      return transfer({ chunks, isFinished: job.isFinished, memoryBytes: memory?.buffer.byteLength ?? 0 }, [
        chunks.buffer,
      ]);
    } catch (error) {
      throw new Error(describeFailure(error), { cause: error });
    }
  },
};

export type Engine = typeof engine;
expose(engine);
