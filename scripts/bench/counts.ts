// The filter and iterated filtering on King and Ionides's measles model, beside pypomp, on one core.
import type { SceneInput } from "../../www/types/scene.ts";
import { PYPOMP, withPeer } from "./peer.ts";
import { brief, medianTimes, printTable, timed } from "./support.ts";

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

function search(iterations: number): NonNullable<SceneInput["method"]> {
  return { name: "if2", particles: 2000, iterations, starts: 1, unknowns: ["beta", "eta", "rho"] };
}

export async function benchCounts(): Promise<void> {
  const methods: Record<string, NonNullable<SceneInput["method"]>> = {
    "The filter, N = 20,000": { particles: 20_000, resampling: "systematic" },
    // Our search ends by estimating the likelihood precisely. The difference of these rows is the cost of passes alone.
    "IF2, N = 2,000, 100 passes": search(100),
    "IF2, N = 2,000, 400 passes": search(400),
  };
  await withPeer(PYPOMP, async (peer) => {
    const rows: string[][] = [];
    for (const [title, method] of Object.entries(methods)) {
      const scene: SceneInput = { model: MODEL, data: { values: CASES, start: -1 }, method, exact: false };
      const estimates = [NaN, NaN];
      const [ours = NaN, theirs = NaN] = await medianTimes(
        async () => {
          const [result, milliseconds] = await timed(scene);
          estimates[0] = result.runs[0]?.logLikelihood ?? NaN;
          return milliseconds;
        },
        async () => {
          const answer = await peer(scene);
          estimates[1] = answer.estimates[0] ?? NaN;
          return answer.milliseconds;
        },
      );
      const logs = estimates.map((log) => log.toFixed(1)).join(" and ");
      rows.push([title, brief(ours / 1000), brief(theirs / 1000), (theirs / ours).toFixed(2), logs]);
    }
    printTable(["Measles", "wasm, s", "pypomp, s", "Speed-up", "Their last estimates of log Z"], rows);
  });
}
