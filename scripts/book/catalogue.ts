// The course and the examples, as the built engine lists them.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { GalleryEntry, LessonSummary } from "../../www/types/page.ts";
import { BINDINGS, type Engine, instantiate } from "../lib/engine.ts";

export interface Catalogue {
  lessons: LessonSummary[];
  examples: (GalleryEntry & { link: string })[];
}

export async function loadEngine(): Promise<Engine> {
  return (await instantiate(readFileSync(join(BINDINGS, "particlescope_bg.wasm")))).engine;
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
