// The course and the examples, as the built engine lists them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { GalleryEntry, LessonSummary } from "../../www/types/page.ts";
import { BINDINGS } from "../lib/engine.ts";

type Engine = typeof import("../../www/engine/pkg/particlescope.js");

export interface Catalogue {
  lessons: LessonSummary[];
  examples: (GalleryEntry & { link: string })[];
}

export async function loadEngine(): Promise<Engine> {
  // The bindings do not exist until the engine is built, so they cannot be imported at the top.
  const engine = (await import(pathToFileURL(join(BINDINGS, "particlescope.js")).href)) as Engine;
  engine.initSync({ module: readFileSync(join(BINDINGS, "particlescope_bg.wasm")) });
  return engine;
}

export async function readCatalogue(): Promise<Catalogue> {
  const engine = await loadEngine();
  const lab = new engine.Lab(undefined, 1);
  const examples = engine.gallery().map((example) => {
    lab.execute(JSON.stringify({ openGalleryEntry: example.name }));
    return { ...example, link: lab.link(JSON.stringify({ hidden: [], speed: lab.page().speed })).fragment };
  });
  return { lessons: engine.course(), examples };
}
