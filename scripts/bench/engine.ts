// The shipped wasm on one core, beside our Python package, the Python library `particles` and a numba filter.
import type { SceneInput } from "../../www/types/scene.ts";
import { PARTICLES_AND_OURS, type Peer, withPeer } from "./peer.ts";
import { brief, loadBindings, medianTimes, printTable, timed } from "./support.ts";

const STEPS = 100;
const MODELS = ["linear-gaussian", "stochastic-volatility"] as const;
/** The time taken does not depend on the data, so any series of the models' size will do. */
const DATA = {
  values: Array.from({ length: STEPS }, (_, step) => Math.sin(0.3 * step) + 0.5 * Math.sin(7 * step)),
};
const COUNTS = { values: DATA.values.map((value) => Math.round(2 + value)) };
const AUTOREGRESSION = {
  name: "custom",
  initial: "Normal(0, 0.8)",
  transition: "Normal(0.95*x, 0.25)",
} as const;
/** Each model's time is compared with that of the first. */
const OTHER_MODELS: Record<string, SceneInput> = {
  "Volatility, built in": { model: { name: "stochastic-volatility" }, data: DATA },
  "Volatility, user-defined": {
    model: { ...AUTOREGRESSION, observation: "Normal(0, 0.5*exp(x/2))" },
    data: DATA,
  },
  "Poisson, user-defined": { model: { ...AUTOREGRESSION, observation: "Poisson(2*exp(x))" }, data: COUNTS },
  "Student-t, user-defined": { model: { ...AUTOREGRESSION, observation: "StudentT(5, x, 1)" }, data: DATA },
  "Student-t volatility, user-defined": {
    model: { ...AUTOREGRESSION, observation: "StudentT(5, 0, 0.5*exp(x/2))" },
    data: DATA,
  },
  "Growth, built in": { model: { name: "growth" }, data: DATA },
  "Growth, user-defined": {
    model: {
      name: "custom",
      initial: "Normal(0, sqrt(2))",
      transition: "Normal(x/2 + 25*x/(1 + x^2) + 8*cos(1.2*t), sqrt(10))",
      observation: "Normal(x^2/20, 1)",
    },
    data: DATA,
  },
  "`tracking`": { model: { name: "tracking" }, data: { simulate: { steps: STEPS } } },
};

async function filters(peer: Peer): Promise<void> {
  const cases = MODELS.flatMap((name) =>
    (["systematic", "multinomial"] as const).flatMap((resampling) =>
      [1000, 100_000].map((particles) => ({
        name,
        resampling,
        particles,
        replicates: Math.min(20, Math.ceil(100_000 / particles)),
      })),
    ),
  );
  const sceneOf = ({ name, resampling, particles, replicates }: (typeof cases)[number]): SceneInput => ({
    model: { name },
    data: DATA,
    method: { particles, resampling },
    replicates,
    exact: false,
  });
  const rows: string[][] = [];
  for (const benchmark of cases) {
    const [ours = NaN, native = NaN, byHand = NaN, theirs = NaN] = await medianTimes(
      async () => (await timed(sceneOf(benchmark)))[1],
      async () => (await peer(sceneOf(benchmark), "particlescope")).milliseconds,
      async () => (await peer(sceneOf(benchmark), "numba")).milliseconds,
      async () => (await peer(sceneOf(benchmark))).milliseconds,
    );
    const each = (milliseconds: number): string =>
      brief((1e6 * milliseconds) / (benchmark.replicates * benchmark.particles * STEPS));
    rows.push([
      benchmark.name,
      benchmark.resampling,
      benchmark.particles.toLocaleString("en-US"),
      each(ours),
      each(native),
      each(byHand),
      each(theirs),
      `${(theirs / ours).toFixed(1)}×`,
      `${(theirs / native).toFixed(1)}×`,
    ]);
  }
  printTable(
    [
      "Model",
      "Resampling",
      "N",
      "wasm",
      "Our package",
      "numba",
      "`particles`",
      "wasm's speed-up",
      "The package's speed-up",
    ],
    rows,
  );
}

async function pmmh(peer: Peer): Promise<void> {
  const scene = (iterations: number): SceneInput => ({
    data: DATA,
    method: {
      name: "pmmh",
      proposal: "bootstrap",
      particles: 100,
      iterations,
      burnIn: 0,
      stepSize: 0.1,
      priors: { rho: { uniform: [-1, 1] }, stateSd: { uniform: [0.1, 3] } },
    },
  });
  // `particles` is too slow to run in full, so it is timed over a fiftieth of the iterations.
  const [ours = NaN, theirs = NaN] = await medianTimes(
    async () => (await timed(scene(10_000)))[1],
    async () => 50 * (await peer(scene(200))).milliseconds,
  );
  printTable(
    ["PMMH, 10,000 iterations at N = 100", "Seconds"],
    [
      ["wasm", brief(ours / 1000)],
      ["`particles`", brief(theirs / 1000)],
    ],
  );
}

async function otherModels(): Promise<void> {
  const particles = 100_000;
  const times = await medianTimes(
    ...Object.values(OTHER_MODELS).map(
      (scene) => async () => (await timed({ ...scene, method: { particles } }))[1],
    ),
  );
  printTable(
    ["Model, at N = 100,000", "wasm", "Over built-in volatility"],
    Object.keys(OTHER_MODELS).map((title, index) => {
      const [time = NaN, first = NaN] = [times[index], times[0]];
      return [title, brief((1e6 * time) / (particles * STEPS)), `${(time / first).toFixed(2)}×`];
    }),
  );
}

async function longPmmh(): Promise<void> {
  const scene: SceneInput = {
    model: { name: "stochastic-volatility" },
    data: { builtin: "pound-dollar" },
    method: { name: "pmmh" },
  };
  const [milliseconds = NaN] = await medianTimes(async () => (await timed(scene))[1]);
  console.log(`\nDefault PMMH on all of pound/dollar takes ${brief(milliseconds / 1000)} s.`);
}

export async function benchEngine(): Promise<void> {
  const { floor } = await loadBindings();
  const timeFloor = (): Promise<number> => {
    const start = performance.now();
    floor(100_000, STEPS);
    return Promise.resolve(performance.now() - start);
  };
  console.log(
    `\nThe floor is ${brief(((await medianTimes(timeFloor))[0] ?? NaN) / 10)} ns. The tables are in ns a particle-step.`,
  );
  await otherModels();
  await longPmmh();
  await withPeer(PARTICLES_AND_OURS, async (peer) => {
    await filters(peer);
    await pmmh(peer);
  });
}
