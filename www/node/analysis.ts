// The commands `simulate` and `compare`.
import { basename, extname } from "node:path";
import { parseArgs } from "node:util";
import { compareResults, Simulator } from "../engine/pkg/particlescope.js";
import { checkData, loadEngine, readJobs, SHARED_FLAGS, tell } from "./arguments.ts";
import { withData } from "./data.ts";
import { readInput, readScene } from "./input.ts";
import { print } from "./output.ts";

export async function simulate(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({ args, options: SHARED_FLAGS, allowPositionals: true });
  const [{ data, jobs, ...flags }, [path, ...extra]] = [values, positionals];
  if (path === undefined || extra.length > 0)
    throw new Error("simulate takes one scene file, or - for standard input.");
  readJobs(jobs);
  checkData(path, data, flags);
  loadEngine();
  const scene = await readScene(path);
  const simulator = new Simulator(
    data === undefined ? scene : withData(scene, await readInput(data), flags, tell),
  );
  const failures: string[] = [];
  // The header waits for the first rows, so that a command that fails prints nothing.
  let header = simulator.header();
  for (let replicate = 0; replicate < simulator.replicates; replicate++) {
    const [rows = "", failure] = simulator.rows(replicate);
    if (failure !== undefined) failures.push(failure);
    else {
      await print(header + rows);
      header = "";
    }
  }
  if (failures.length === simulator.replicates) throw new Error(failures[0]);
  if (failures.length > 0)
    console.error(
      `Warning: ${String(failures.length)} of ${String(simulator.replicates)} replicates are left out. ${failures[0] ?? ""}`,
    );
}

export async function compare(args: string[]): Promise<void> {
  const options = { "by-step": { type: "boolean", default: false } } as const;
  const { values, positionals: paths } = parseArgs({ args, options, allowPositionals: true });
  const stems = paths.map((path) => basename(path, extname(path)));
  const results: string[] = [];
  for (const path of paths) results.push(await readScene(path));
  loadEngine();
  const names = new Set(stems).size === stems.length ? stems : paths;
  const [table = "", verdict = "", ...warnings] = compareResults(names, results, values["by-step"]);
  await print(table);
  tell(verdict);
  for (const warning of warnings) console.error(`Warning: ${warning}`);
}
