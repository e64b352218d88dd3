#!/usr/bin/env node
import { parseArgs } from "node:util";
import { isMainThread } from "node:worker_threads";
import manifest from "../../package.json" with { type: "json" };
import { describeFailure } from "../engine/failure.ts";
import { compare, simulate } from "./analysis.ts";
import { compute } from "./compute.ts";
import { figure } from "./figure.ts";
import { ThreadPoolError } from "./thread-pool.ts";
import { LIMIT_ADVICE, NEEDS_RESTART, restartWithinLimit } from "./memory-limit.ts";
import { exitOnWriteError } from "./output.ts";
import { serve } from "./serve.ts";
import { USAGE } from "./usage.ts";
import { serveThreadPool } from "./work.ts";

const DEFAULT_PORT = "8137";

async function serveCommand(args: string[]): Promise<void> {
  const { port } = parseArgs({ args, options: { port: { type: "string", default: DEFAULT_PORT } } }).values;
  if (!/^\d+$/.test(port) || Number(port) > 65535)
    throw new Error(`--port must be a whole number from 0 to 65535, not "${port}".`);
  console.log(`Particlescope is at ${await serve(Number(port))}`);
}

async function main(args: string[]): Promise<void> {
  process.stdout.on("error", exitOnWriteError);
  const [command, ...rest] = args;
  try {
    if (args.includes("--help") || args.includes("-h")) console.log(USAGE);
    else if (args.includes("--version")) console.log(`particlescope ${manifest.version}`);
    else if (NEEDS_RESTART && ["run", "sweep", "figure", "simulate", "compare"].includes(command ?? ""))
      process.exitCode = await restartWithinLimit(import.meta.filename, args);
    else if (command === "run" || command === "sweep") await compute(command, rest, import.meta.filename);
    else if (command === "simulate") await simulate(rest);
    else if (command === "compare") await compare(rest);
    else if (command === "figure") await figure(rest);
    else if (command?.startsWith("-") === false)
      throw new Error(`"${command}" is not a command. Try --help.`);
    else await serveCommand(args);
  } catch (error) {
    const hasFailed =
      error instanceof WebAssembly.RuntimeError ||
      error instanceof RangeError ||
      error instanceof ThreadPoolError;
    const cause = describeFailure(error).replace(/\s*\n\s*/g, " ");
    console.error(
      hasFailed ? `The command failed: ${cause.replace(/\.$/, "")}. ${LIMIT_ADVICE}`.trim() : cause,
    );
    process.exitCode = hasFailed ? 1 : 2;
  }
}

if (isMainThread) await main(process.argv.slice(2));
else serveThreadPool();
