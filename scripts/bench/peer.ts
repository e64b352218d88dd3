// The Python libraries that we compare with, each in a throwaway environment.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { SceneInput } from "../../www/types/scene.ts";
import { claimTargetFolder } from "../lib/cache.ts";
import { announce, run, TaskError } from "../lib/shell.ts";

interface Answer {
  milliseconds: number;
  estimates: number[];
}

/** Runs a scene in `particles`, as a filter written for numba, or in our own Python package. */
export type Peer = (scene: SceneInput, library?: "particles" | "numba" | "particlescope") => Promise<Answer>;

const ONE_CORE = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", NUMBA_NUM_THREADS: "1" };

interface Library {
  requirements: string[];
  script: string;
}

export const PARTICLES: Library = { requirements: ["particles==0.4"], script: "peer.py" };
export const PARTICLES_AND_OURS: Library = { ...PARTICLES, requirements: [...PARTICLES.requirements, "."] };
export const PYPOMP: Library = { requirements: ["pypomp==1.1.0"], script: "pypomp_peer.py" };

export async function withPeer(
  { requirements, script }: Library,
  use: (peer: Peer) => Promise<void>,
): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "particlescope-peer-"));
  try {
    announce(`Installing ${requirements.join(" and ")} into a throwaway environment`);
    run("python3", ["-m", "venv", folder]);
    run(join(folder, "bin", "pip"), ["install", "--quiet", ...requirements], {
      CARGO_TARGET_DIR: claimTargetFolder("target"),
    });
    // JAX has no setting for its number of threads, so the process is tied to one core.
    const child = spawn(
      "taskset",
      ["-c", "0", join(folder, "bin", "python"), "-B", `scripts/bench/${script}`],
      {
        env: { ...process.env, ...ONE_CORE },
        stdio: ["pipe", "pipe", "inherit"],
      },
    );
    const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
    await use(async (scene, library = "particles") => {
      child.stdin.write(`${JSON.stringify([library, scene])}\n`);
      const answer = await answers.next();
      if (answer.done) throw new TaskError("The Python benchmark ended early.");
      return JSON.parse(answer.value) as Answer;
    }).finally(() => child.stdin.end());
  } finally {
    rmSync(folder, { recursive: true });
  }
}
