// The command line's --data: the page's reader, loaded in Node.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { observedBy } from "../engine/pkg/particlescope.js";
import { initSync, readJson } from "../engine/pkg/particlescope_reader.js";
import type { Question, Reading } from "../types/reader.ts";

export interface DataFlags {
  column?: string[];
  decimal?: string;
  transform?: string;
  sheet?: string;
}

const CHOICES = { decimal: ["point", "comma"], transform: ["none", "log", "differences", "log-returns"] };
const FLAGS: Record<Question, string> = {
  column: "--column",
  decimal: "--decimal point or --decimal comma",
  "decimal-or-column": "--decimal point, --decimal comma or --column",
  sheet: "--sheet",
};

/** The scene with its observations taken from a file. Whatever was skipped or assumed goes to `tell`. */
export function withData(
  scene: string,
  file: Uint8Array,
  { column: columns, ...flags }: DataFlags,
  tell: (note: string) => void,
): string {
  for (const flag of ["decimal", "transform"] as const) {
    const given = flags[flag];
    if (given !== undefined && !CHOICES[flag].includes(given))
      throw new Error(`--${flag} must be one of ${CHOICES[flag].join(", ")}, not "${given}".`);
  }
  const options = JSON.stringify({ ...flags, columns, width: observedBy(scene) });
  initSync({ module: readFileSync(join(import.meta.dirname, "reader.wasm")) });
  let reading: Reading;
  try {
    reading = JSON.parse(readJson(file, options)) as Reading;
  } catch (error) {
    throw new Error("The file could not be read: it is damaged, or too large once unpacked.", {
      cause: error,
    });
  }
  const { series, refusal, question } = reading;
  if (!series) throw new Error(`${refusal ?? ""}${question ? ` Use ${FLAGS[question]}.` : ""}`);
  series.notes.forEach(tell);
  return JSON.stringify({ ...(JSON.parse(scene) as object), data: { values: series.rows } });
}
