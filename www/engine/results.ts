// Runs a scene with an engine that has been loaded, a piece at a time.
import { Runner } from "./pkg/particlescope.js";

export interface ResultPiece {
  field: "scene" | "run" | "exact";
  json: string;
}

/** Throws on a bad scene before it yields anything. */
export function* resultPieces(scene: string): Generator<ResultPiece> {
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
