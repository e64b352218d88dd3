// The package's one export. It is built with the wasm inside it, so that Node and every bundler can take it as it is.
import { loadEngine } from "./engine/load.ts";
import { resultPieces } from "./engine/results.ts";
import type { RunResult, SceneInput } from "./types/scene.ts";

/** JSON would turn these into null, which means a missing observation. */
function refuseNonNumbers(key: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new Error(`The scene holds ${String(value)} at "${key}". Write null for a missing observation.`);
  }
  return value;
}

/** Runs a scene. Rejects with a message that names the field, if the scene is not valid. */
export async function run(scene: SceneInput = {}): Promise<RunResult> {
  const text = JSON.stringify(scene, refuseNonNumbers);
  await loadEngine();
  const runs: unknown[] = [];
  const result: Record<string, unknown> = { scene, runs };
  for (const { field, json } of resultPieces(text)) {
    if (field === "run") runs.push(JSON.parse(json));
    else result[field] = JSON.parse(json);
  }
  return result as RunResult;
}
