// Compares smoothing, tempering and SQMC with the same methods in the Python library `particles`.
import type { SceneInput } from "../../www/types/scene.ts";
import { type Peer, PARTICLES, withPeer } from "./peer.ts";
import { brief, mean, median, printTable, run, timed } from "./support.ts";

const RUNS = 60;
const DATA = {
  values: Array.from({ length: 100 }, (_, step) => 2 * Math.sin(0.3 * step) + Math.sin(7 * step)),
};

interface Measurement {
  milliseconds: number;
  error: number;
}

/**
 * Compares time and RMSE over interleaved runs, after one warm-up. `estimates` extracts the values to compare with
 * `exact`.
 */
async function compare(
  peer: Peer,
  scene: SceneInput,
  exact: number[],
  estimates: (result: Awaited<ReturnType<typeof run>>) => number[],
): Promise<string[]> {
  const [ours, theirs]: [Measurement[], Measurement[]] = [[], []];
  const measure = (milliseconds: number, found: number[]): Measurement => ({
    milliseconds,
    error: mean(exact.map((value, index) => ((found[index] ?? NaN) - value) ** 2)),
  });
  for (let seed = 0; seed <= RUNS; seed++) {
    const [result, milliseconds] = await timed({ ...scene, seed });
    const answer = await peer(scene);
    if (seed === 0) continue;
    ours.push(measure(milliseconds, estimates(result)));
    theirs.push(measure(answer.milliseconds, answer.estimates));
  }
  const sum = (all: Measurement[]): Measurement => ({
    milliseconds: median(all.map((sample) => sample.milliseconds)),
    error: Math.sqrt(mean(all.map((sample) => sample.error))),
  });
  const [wasm, other] = [sum(ours), sum(theirs)];
  // The mean squared error of each method is inversely proportional to its time.
  const gain = (other.milliseconds * other.error ** 2) / (wasm.milliseconds * wasm.error ** 2);
  return [wasm.milliseconds, wasm.error, other.milliseconds, other.error]
    .map(brief)
    .concat(`${gain.toFixed(1)}×`);
}

async function smoothers(peer: Peer): Promise<string[][]> {
  const data = DATA;
  const firsts = (rows: number[][] | undefined): number[] => rows?.map((row) => row[0] ?? NaN) ?? [];
  const exact = firsts((await run({ data, method: { name: "smoother" } })).exact?.smoothedMean);
  const rows = [];
  for (const particles of [500, 5000]) {
    const method = { name: "smoother", smoothing: "backward", resampling: "systematic", particles } as const;
    const found = await compare(peer, { data, method }, exact, ({ runs }) => firsts(runs[0]?.smoothedMean));
    rows.push(["Backward sampling", particles.toLocaleString("en-US"), ...found]);
  }
  return rows;
}

async function samplers(peer: Peer): Promise<string[][]> {
  const model = { name: "target", shape: "banana" } as const;
  const exact = [(await run({ model })).exact?.logLikelihood ?? NaN];
  const rows = [];
  for (const particles of [1000, 100_000]) {
    const method = { name: "sampler", resampling: "systematic", particles } as const;
    const found = await compare(peer, { model, method }, exact, ({ runs }) => [
      runs[0]?.logLikelihood ?? NaN,
    ]);
    rows.push(["Adaptive tempering", particles.toLocaleString("en-US"), ...found]);
  }
  return rows;
}

async function quasiFilters(peer: Peer): Promise<string[][]> {
  const exact = [(await run({ data: DATA })).exact?.logLikelihood ?? NaN];
  const rows = [];
  for (const particles of [1024, 16_384]) {
    const found = await compare(
      peer,
      { data: DATA, method: { name: "sqmc", particles } },
      exact,
      ({ runs }) => [runs[0]?.logLikelihood ?? NaN],
    );
    rows.push(["SQMC", particles.toLocaleString("en-US"), ...found]);
  }
  return rows;
}

export async function benchMethods(): Promise<void> {
  await withPeer(PARTICLES, async (peer) => {
    const header = [
      "Method",
      "N",
      "wasm, ms",
      "Its RMSE",
      "`particles`, ms",
      "Its RMSE",
      "Gain at equal error",
    ];
    printTable(header, [
      ...(await smoothers(peer)),
      ...(await samplers(peer)),
      ...(await quasiFilters(peer)),
    ]);
  });
}
