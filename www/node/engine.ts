// The page's wasm build, loaded in Node.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { initSync, Runner } from "../engine/pkg/particlescope.js";

let isLoaded = false;

export function loadEngine(): void {
  if (!isLoaded) initSync({ module: readFileSync(join(import.meta.dirname, "engine.wasm")) });
  isLoaded = true;
}

export interface ResultPiece {
  field: "scene" | "run" | "exact";
  json: string;
}

/** Throws on a bad scene before it yields anything. */
export function* resultPieces(scene: string): Generator<ResultPiece> {
  loadEngine();
  const runner = new Runner(scene);
  try {
    yield { field: "scene", json: runner.scene() };
    for (let replicate = 0; replicate < runner.replicates; replicate++)
      yield { field: "run", json: runner.run(replicate) };
    const exact = runner.exact();
    if (exact !== undefined) yield { field: "exact", json: exact };
  } finally {
    runner.free();
  }
}
