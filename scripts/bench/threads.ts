// The command on one core and on two, for the methods that share one run among threads.
import { execFileSync } from "node:child_process";
import type { SceneInput } from "../../www/types/scene.ts";
import { TaskError } from "../lib/shell.ts";
import { brief, medianTimes, printTable } from "./support.ts";

const VOLATILITY: SceneInput = { model: { name: "stochastic-volatility" }, exact: false };
const SCENES: Record<string, SceneInput> = {
  "SMC², 1,000 × 1,000 particles": {
    ...VOLATILITY,
    method: {
      name: "smc2",
      thetaParticles: 1000,
      particles: 1000,
      priors: { rho: "default", sigma: "default", beta: "default" },
    },
  },
  "PMMH, 4 chains, N = 400": { ...VOLATILITY, method: { name: "pmmh", chains: 4, particles: 400 } },
};

export async function benchThreads(): Promise<void> {
  const rows: string[][] = [];
  for (const [title, scene] of Object.entries(SCENES)) {
    const outputs = new Set<string>();
    const onCores = (jobs: number) => (): Promise<number> => {
      const [start, args] = [performance.now(), ["dist/node/cli.js", "run", "-", "--jobs", String(jobs)]];
      outputs.add(
        execFileSync(process.execPath, args, {
          input: JSON.stringify(scene),
          encoding: "utf8",
          stdio: "pipe",
        }),
      );
      return Promise.resolve(performance.now() - start);
    };
    const [one = NaN, two = NaN] = await medianTimes(onCores(1), onCores(2));
    if (outputs.size > 1) throw new TaskError(`${title}: the output depends on the number of cores.`);
    rows.push([title, brief(one / 1000), brief(two / 1000), (one / two).toFixed(2)]);
  }
  printTable(["The whole command", "One core, s", "Two cores, s", "Speed-up"], rows);
}
