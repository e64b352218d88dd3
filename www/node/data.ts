// The command line's --data: the page's reader, loaded in Node.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { observedBy } from "../engine/pkg/particlescope.js";
import { initSync, readJson } from "../engine/pkg/particlescope_reader.js";
import type { Choice, Question, Reading } from "../types/reader.ts";

export const DATA_FLAGS = {
  column: { type: "string", multiple: true },
  decimal: { type: "string" },
  transform: { type: "string" },
  sheet: { type: "string" },
  period: { type: "string" },
  sentinels: { type: "string" },
  gaps: { type: "string" },
  order: { type: "string" },
} as const;

type DataFlags = { column?: string[] } & Partial<Record<Exclude<keyof typeof DATA_FLAGS, "column">, string>>;

/** For a switch, the word for off comes first. */
const CHOICES = {
  decimal: ["point", "comma"],
  transform: ["none", "log", "differences", "log-returns"],
  period: ["years", "quarters", "months"],
  sentinels: ["real", "missing"],
  gaps: ["close", "fill"],
  order: ["keep", "reverse"],
};
const SWITCHES = { blankSentinels: "sentinels", fillGaps: "gaps", reverse: "order" } as const;
const FLAGS: Record<Question, string> = {
  column: "--column",
  decimal: "--decimal point or --decimal comma",
  "decimal-or-column": "--decimal point, --decimal comma or --column",
  sheet: "--sheet",
};

function readOptions(flags: DataFlags): object {
  for (const [flag, words] of Object.entries(CHOICES)) {
    const given = flags[flag as keyof typeof CHOICES];
    if (given !== undefined && !words.includes(given))
      throw new Error(`--${flag} must be one of ${words.join(", ")}, not "${given}".`);
  }
  const { column: columns, decimal, transform, sheet, period } = flags;
  const given = Object.entries(SWITCHES).filter(([, flag]) => flags[flag] !== undefined);
  const switches = given.map(([option, flag]) => [option, flags[flag] === CHOICES[flag][1]] as const);
  return { columns, decimal, transform, sheet, period, ...Object.fromEntries(switches) };
}

/** The flag that would turn the choice the other way. */
function opposite(choice: Choice): string {
  const flag = SWITCHES[choice.switch];
  return `--${flag} ${CHOICES[flag][choice.isOn ? 0 : 1] ?? ""}`;
}

/** The scene with its observations taken from a file. Whatever was skipped or assumed goes to `tell`. */
export function withData(
  scene: string,
  file: Uint8Array,
  flags: DataFlags,
  tell: (note: string) => void,
): string {
  const options = JSON.stringify({ ...readOptions(flags), width: observedBy(scene) });
  initSync({ module: readFileSync(join(import.meta.dirname, "reader.wasm")) });
  let reading: Reading;
  try {
    reading = JSON.parse(readJson(file, options)) as Reading;
  } catch (error) {
    throw new Error("The file could not be read: it is damaged, or too large once unpacked.", {
      cause: error,
    });
  }
  const { preview, series, refusal, question } = reading;
  if (!series) throw new Error(`${refusal ?? ""}${question ? ` Use ${FLAGS[question]}.` : ""}`);
  series.notes.forEach(tell);
  const others = preview.choices.filter((choice) => !(SWITCHES[choice.switch] in flags)).map(opposite);
  if (preview.period !== null && flags.period === undefined) others.push("--period");
  if (others.length > 0) tell(`To read it otherwise, use ${others.join(" or ")}.`);
  return JSON.stringify({ ...(JSON.parse(scene) as object), data: { values: series.rows } });
}
