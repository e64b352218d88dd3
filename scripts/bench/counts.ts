// The filter and iterated filtering on King and Ionides's measles model, beside pypomp, on one core.
import type { SceneInput } from "../../www/types/scene.ts";
import { PYPOMP, withPeer } from "./peer.ts";
import { brief, loadBindings, medianTimes, printTable, timed } from "./support.ts";

const MODEL = {
  name: "custom",
  initial: "S = round(eta*38000)\nI = 1\nH = 0",
  transition: `H = 0
repeat 7 {
  ill ~ Binomial(S, 1 - exp(-beta*I/(38000*7)))
  well ~ Binomial(I, 1 - exp(-2/7))
  S = S - ill
  I = I + ill - well
  H = H + well
}`,
  observation: "cases ~ NegativeBinomial(rho*H, 10)",
  parameters: { beta: 3.788, eta: 0.5885, rho: 0.05785 },
  ranges: { eta: [0, 1], rho: [0, 1] },
} satisfies SceneInput["model"];

/** An outbreak with the length, the peak and the total of the one in Consett in 1948. */
const CASES = Array.from({ length: 42 }, (_, week) => Math.round(70 / Math.cosh((week - 17) / 4.8) ** 2));

type Method = NonNullable<SceneInput["method"]>;

const FILTER: Method = { particles: 20_000, resampling: "systematic" };

function sceneOf(method: Method): SceneInput {
  return { model: MODEL, data: { values: CASES, start: -1 }, method, exact: false };
}

function search(iterations: number): Method {
  return { name: "if2", particles: 2000, iterations, starts: 1, unknowns: ["beta", "eta", "rho"] };
}

type Timer = (scene: SceneInput) => Promise<number>;

const timeRun: Timer = async (scene) => (await timed(scene))[1];

/** Times only the search, which is what `mif` does. A whole fit also estimates the maximum, and a slice for each unknown. */
const timeSearch: Timer = async (scene) => {
  const { Job, Lab } = await loadBindings();
  const lab = new Lab(undefined, 1);
  lab.open(JSON.stringify({ view: "Your model", scene, options: { step: "fit" } }));
  lab.releaseHold();
  const specs = lab.update(0).jobs.map((job) => lab.jobSpec(job) ?? "");
  const job = new Job(specs.find((spec) => spec.includes('"task":"fit-search"')) ?? "");
  const start = performance.now();
  job.pump(Infinity);
  const milliseconds = performance.now() - start;
  job.free();
  lab.free();
  return milliseconds;
};

export async function benchCounts(): Promise<void> {
  const cases: [string, Method, Timer][] = [
    ["The filter, N = 20,000", FILTER, timeRun],
    ["An IF2 search, N = 2,000, 100 passes", search(100), timeSearch],
    ["An IF2 search, N = 2,000, 400 passes", search(400), timeSearch],
    ["A whole fit, N = 2,000, 100 passes", search(100), timeRun],
  ];
  await withPeer(PYPOMP, async (peer) => {
    const rows: string[][] = [];
    for (const [title, method, time] of cases) {
      const scene = sceneOf(method);
      const [ours = NaN, theirs = NaN] = await medianTimes(
        () => time(scene),
        async () => (await peer(scene)).milliseconds,
      );
      rows.push([title, brief(ours / 1000), brief(theirs / 1000), (theirs / ours).toFixed(2)]);
    }
    printTable(["Measles", "wasm, s", "pypomp, s", "Speed-up"], rows);
    const scene = sceneOf(FILTER);
    const logs = [(await timed(scene))[0].runs[0]?.logLikelihood, (await peer(scene)).estimates[0]];
    console.log(`The two filters estimate log Z as ${logs.map((log) => log?.toFixed(1)).join(" and ")}.`);
  });
}
