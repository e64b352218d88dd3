// Shared by the benchmarks: the built package, timing and tables.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { RunResult, SceneInput } from "../../www/types/scene.ts";

export async function run(scene: SceneInput): Promise<RunResult> {
  const built = (await import(
    pathToFileURL(resolve("dist/package/index.js")).href
  )) as typeof import("../../www/package.ts");
  return built.run(scene);
}

/** Loads the wasm bindings, which the package does not export. They exist only after a build. */
export async function loadBindings(): Promise<typeof import("../../www/engine/pkg/particlescope.js")> {
  const bindings = await import("../../www/engine/pkg/particlescope.js");
  bindings.initSync({ module: readFileSync("dist/node/engine.wasm") });
  return bindings;
}

/** Runs a scene, and returns its result and the milliseconds that it took. */
export async function timed(scene: SceneInput): Promise<[RunResult, number]> {
  const start = performance.now();
  const result = await run({ ...scene, exact: false });
  return [result, performance.now() - start];
}

export function mean(values: number[]): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.round(share * (values.length - 1))] ?? NaN;
}

export function median(values: number[]): number {
  return quantile(values, 0.5);
}

export function brief(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

/** Prints a Markdown table, ready for the docs. */
export function printTable(header: string[], rows: string[][]): void {
  console.log();
  for (const cells of [header, header.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
}

/** A benchmark runs as many rounds as fit in the time, within these limits. */
const ROUNDS = { least: 3, most: 15, milliseconds: 20_000 };

/** Returns each contender's median time over interleaved rounds, after one warm-up round. */
export async function medianTimes(...contenders: (() => Promise<number>)[]): Promise<number[]> {
  const times = contenders.map((): number[] => []);
  const until = performance.now() + ROUNDS.milliseconds;
  for (let round = 0; round <= ROUNDS.least || (round <= ROUNDS.most && performance.now() < until); round++) {
    for (const [index, contender] of contenders.entries()) times[index]?.push(await contender());
  }
  return times.map((samples) => median(samples.slice(1)));
}
