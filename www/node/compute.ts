// The commands that compute: `run` and `sweep`.
import { parseArgs } from "node:util";
import { packedRun, Runner, tidyTable } from "../engine/pkg/particlescope.js";
import { runsIn } from "../engine/run-names.ts";
import { checkData, loadEngine, readJobs, SHARED_FLAGS, tell } from "./arguments.ts";
import { runInThreads } from "./thread-pool.ts";
import { withData } from "./data.ts";
import { readInput, readScene } from "./input.ts";
import { print } from "./output.ts";
import { ProgressBar } from "./progress.ts";
import { printWarnings, WarningTally } from "./warnings.ts";
import { sourceOf, type Work } from "./work.ts";

const MOST_HELD_CHARACTERS = 32 << 20;
const OPTIONS = {
  ...SHARED_FLAGS,
  format: { type: "string" },
  over: { type: "string", multiple: true },
  reading: { type: "string", multiple: true },
  redraw: { type: "boolean" },
} as const;

/** Returns whether `run` should print its tidy table. */
function readFormat(kind: Work["kind"], format: string | undefined): boolean {
  const formats = kind === "run" ? ["json", "csv"] : ["csv"];
  if (format !== undefined && !formats.includes(format))
    throw new Error(`--format must be ${formats.join(" or ")} for ${kind}, not "${format}".`);
  return kind === "run" && format === "csv";
}

async function printTable(scene: string): Promise<void> {
  const [{ runs }, piece] = [new Runner(scene), tidyTable(scene)];
  await print(piece[0] ?? "");
  printWarnings(piece);
  if (runs > 1)
    tell(
      `The table holds only the first of the ${String(runs)} replicates. For all of them, use --format json or sweep.`,
    );
}

async function readWork(
  kind: Work["kind"],
  args: string[],
): Promise<{ work: Work; threads: number; isTable: boolean }> {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { data, jobs, format, over, reading, redraw, ...flags } = values;
  const [[path, ...extra], threads, isTable] = [positionals, readJobs(jobs), readFormat(kind, format)];
  if (path === undefined || extra.length > 0)
    throw new Error(`${kind} takes one scene file, or - for standard input.`);
  checkData(path, data, flags);
  if (kind === "run" && (over ?? reading ?? redraw) !== undefined)
    throw new Error("--over, --reading and --redraw belong to the command sweep.");
  const isOfModel = over?.every((setting) => setting.startsWith("model."));
  const statistics = reading ?? (isOfModel ? ["logLikelihood"] : undefined);
  if (kind === "sweep" && (!over || !statistics))
    throw new Error("sweep needs --over and --reading, as in --over method.particles=10,100 --reading rmse.");

  let scene = await readScene(path);
  if (data !== undefined) scene = withData(scene, await readInput(data), flags, tell);
  const work: Work =
    over && statistics
      ? { kind: "sweep", scene, over, statistics, redraws: redraw ?? false }
      : { kind: "run", scene };
  return { work, threads, isTable };
}

/** Runs the command. `script` is the file that each worker thread starts from. */
export async function compute(kind: Work["kind"], args: string[], script: string): Promise<void> {
  const module = loadEngine();
  const { work, threads: wanted, isTable } = await readWork(kind, args);
  if (isTable) return printTable(work.scene);
  const [source, bar, warnings] = [sourceOf(work), new ProgressBar(), new WarningTally()];
  const [runs, opening] = [source.runs, source.opening()];
  const runner = source instanceof Runner ? source : undefined;
  const recorded = runsIn(work.scene).flatMap((name) => packedRun(name) ?? []);
  // Each thread would need its own copy of a recorded run.
  const threads = recorded.length > 0 ? 1 : wanted;
  let blanks = 0;
  const write = async (text: string): Promise<void> => {
    if (process.stdout.isTTY) bar.clear();
    if (kind === "sweep" && /,(,|\n$)/.test(text)) blanks++;
    await print(text);
  };
  process.once("SIGINT", () => {
    bar.clear();
    process.exit(130);
  });
  // A result is held until it is complete, so that a failure prints none of it. A very long one is printed as it
  // comes, except on a terminal, where the bar would overwrite it.
  const held: string[] | undefined = kind === "run" ? [opening] : undefined;
  let room = process.stdout.isTTY && bar.isShown ? Infinity : MOST_HELD_CHARACTERS;
  const hold = async (text: string): Promise<void> => {
    held?.push(text);
    room -= text.length;
    if (room < 0) for (const piece of held?.splice(0) ?? []) await write(piece);
  };
  try {
    if (!held) await write(opening);
    await runInThreads(
      script,
      { module, work, recorded, reportsProgress: bar.isShown },
      runner
        ? { count: runs + 1, threads, late: 0, team: runner.teamSize(threads) }
        : { count: runs, threads },
      {
        take: (piece) => (held ? hold : write)(warnings.take(piece)),
        progress: (done) => bar.show(done / runs),
        recompute(estimate) {
          if (!runner) return undefined;
          runner.highestEstimate = estimate;
          return [runner.closing()];
        },
      },
    );
    for (const text of held ?? []) await write(text);
    if (runner) await write("\n");
  } finally {
    bar.clear();
  }
  for (const line of warnings.lines(runs)) console.error(line);
  const note = runner?.evidenceNote();
  if (note !== undefined) tell(note);
  if (blanks > 0)
    console.error(
      `Note: ${String(blanks)} of ${String(runs)} rows have an empty cell. Those runs stopped, or have no such statistic, or have no exact answer or true state to compare with.`,
    );
}
