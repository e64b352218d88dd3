// A command's work as numbered pieces of text, and the worker thread that computes them.
import { parentPort, workerData } from "node:worker_threads";
import { describeFailure } from "../engine/failure.ts";
import { holdRun, initSync, Runner, Sweeper } from "../engine/pkg/particlescope.js";
import { exchange, type Membership } from "./team.ts";
import type { Piece } from "./warnings.ts";

export type Work =
  | { kind: "run"; scene: string }
  | { kind: "sweep"; scene: string; over: string[]; statistics: string[]; redraws: boolean };

export interface ThreadData {
  module: WebAssembly.Module;
  work: Work;
  /** The packed arrays of any recorded run that the scene names. */
  recorded: Uint8Array[];
  /** Whether a progress bar needs reports during a long piece. */
  reportsProgress: boolean;
  /** Present if several threads share the one run. Only the member of rank 0 is asked for pieces. */
  membership?: Membership | undefined;
}

/** The exact answers are wrong if any thread's `estimate` is above any thread's `credible`. */
export interface CrossCheck {
  estimate: number;
  credible: number;
}

export type Reply =
  { pieces: Piece[]; check: CrossCheck | undefined } | { share: number } | { failure: string };

const PROGRESS_EVERY_MS = 100;

/** Returns the source of the command's output. Throws if the work is not valid. */
export function sourceOf(work: Work): Runner | Sweeper {
  return work.kind === "run"
    ? new Runner(work.scene)
    : new Sweeper(work.scene, work.over, work.statistics, work.redraws);
}

/** A result's piece 0 is its closing, so that the exact answers in it do not wait for the replicates. */
function pieceOf(source: Runner | Sweeper, index: number): Piece {
  if (source instanceof Sweeper) return source.piece(index);
  return index === 0 ? [source.closing()] : source.piece(index - 1);
}

/** Computes each range of pieces that the pool sends. */
export function serveThreadPool(): void {
  const { module, work, recorded, reportsProgress, membership } = workerData as ThreadData;
  const reply = (message: Reply): void => parentPort?.postMessage(message);
  let lastReport = 0;
  const reportProgress = (share: number): void => {
    if (performance.now() - lastReport < PROGRESS_EVERY_MS) return;
    lastReport = performance.now();
    reply({ share });
  };
  initSync({ module });
  for (const run of recorded.splice(0)) holdRun(run);
  const source = sourceOf(work);
  const runner = source instanceof Runner ? source : undefined;
  if (membership) runner?.join(membership.rank, membership.ports.length, (own) => exchange(membership, own));
  if (membership && membership.rank > 0) {
    try {
      runner?.assist();
    } catch (error) {
      reply({ failure: describeFailure(error) });
    }
    return;
  }
  if (reportsProgress) runner?.watch(reportProgress);
  parentPort?.on("message", ([first, count]: [number, number]) => {
    try {
      const pieces = Array.from({ length: count }, (_, rank) => pieceOf(source, first + rank));
      reply({
        pieces,
        check: runner && { estimate: runner.highestEstimate, credible: runner.highestCredible },
      });
    } catch (error) {
      reply({ failure: describeFailure(error) });
    }
  });
}
