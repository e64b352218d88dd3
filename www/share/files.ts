// Saving files, and opening the page's own: scenes, results and lessons.
import { MOST_BYTES } from "../data/limit.ts";
import { decodeText } from "../data/text.ts";
import { describeFailure } from "../engine/failure.ts";
import type { Workspace } from "../workspace.ts";

/** Found near the start of our own files, and not in a table of data. */
const OWN_FILE =
  /^\s*\{[^]*("(model|method|scene|variance|simulate)"\s*:\s*\{|"steps"\s*:\s*\[\s*\{|"builtin"\s*:)/;

export function download(name: string, contents: BlobPart, type: string): void {
  const href = URL.createObjectURL(new Blob([contents], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function downloadJson(name: string, value: unknown): void {
  download(name, `${JSON.stringify(value, null, 2)}\n`, "application/json");
}

async function textOf(file: Blob): Promise<string> {
  return decodeText(new Uint8Array(await file.arrayBuffer()));
}

export async function isOwnFile(file: Blob): Promise<boolean> {
  // If it cannot be read, the importer will say so.
  return OWN_FILE.test(await textOf(file.slice(0, 8192)).catch(() => ""));
}

export async function readObject(file: Blob): Promise<Record<string, unknown>> {
  if (file.size > MOST_BYTES) throw new Error("It is larger than 20 MB.");
  const text = await textOf(file);
  if (!text.trimStart().startsWith("{"))
    throw new Error("It is not a scene or a lesson, which are saved as .json files.");
  try {
    return JSON.parse(text) as Record<string, unknown>;
  } catch (error) {
    throw new Error(`It is not valid JSON: ${describeFailure(error)}.`, { cause: error });
  }
}

/** What the engine opens, from the contents of a scene file, a lesson or an exported result. */
export function storedFrom(contents: Record<string, unknown>): object {
  return "steps" in contents ? { lesson: contents } : { scene: contents["scene"] ?? contents };
}

/** Resolves to the reason if it is refused. */
export async function openOwnFile(workspace: Workspace, file: File): Promise<string | undefined> {
  const refusal = await readObject(file).then(
    (contents) => workspace.openWithin((lab) => lab.open(JSON.stringify(storedFrom(contents)))),
    describeFailure,
  );
  return refusal === undefined ? undefined : `${file.name} cannot be opened. ${refusal}`;
}
