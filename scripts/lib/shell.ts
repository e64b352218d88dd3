// Running other programs.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export type Environment = Record<string, string>;

/** A failure that needs no stack trace: its message says what to do. */
export class TaskError extends Error {}

export function announce(step: string): void {
  console.log(`» ${step}`);
}

export function run(program: string, args: string[], env: Environment = {}): void {
  const { status, error } = spawnSync(program, args, { stdio: "inherit", env: { ...process.env, ...env } });
  if (error) throw new TaskError(`Could not run ${program}: ${error.message}`);
  if (status !== 0) throw new TaskError(`Failed: ${[program, ...args].join(" ")}`);
}

/** Runs a script from an installed npm package, with no shell in between. */
export function runPackage(script: string, args: string[], env: Environment = {}): void {
  run(process.execPath, [join("node_modules", script), ...args], env);
}

/** What a program prints, or undefined if it is missing, fails or takes too long. */
export function outputOf(program: string, args: string[], seconds = 30): string | undefined {
  const { status, stdout } = spawnSync(program, args, { encoding: "utf8", timeout: seconds * 1000 });
  return status === 0 ? stdout.trim() : undefined;
}

export function findProgram(names: string[]): string | undefined {
  const folders = (process.env["PATH"] ?? "").split(delimiter);
  const ending = process.platform === "win32" ? ".exe" : "";
  return names.flatMap((name) => folders.map((folder) => join(folder, name + ending))).find(existsSync);
}

export function pathWith(...folders: string[]): string {
  return [...folders, process.env["PATH"] ?? ""].join(delimiter);
}
