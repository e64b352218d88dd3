// The package's one export.
import type { RunResult, SceneInput } from "../types/scene.ts";
import { resultPieces } from "./engine.ts";

/** JSON would turn these into null, which means a missing observation. */
function refuseNonNumbers(key: string, value: unknown): unknown {
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new Error(`The scene holds ${String(value)} at "${key}". Write null for a missing observation.`);
  }
  return value;
}

/** Runs a scene. Rejects with a message that names the field, if the scene is not valid. */
export function run(scene: SceneInput = {}): Promise<RunResult> {
  return new Promise((resolve) => {
    const runs: unknown[] = [];
    const result: Record<string, unknown> = { scene, runs };
    for (const { field, json } of resultPieces(JSON.stringify(scene, refuseNonNumbers))) {
      if (field === "run") runs.push(JSON.parse(json));
      else result[field] = JSON.parse(json);
    }
    resolve(result as RunResult);
  });
}
