// Finds or installs Rust's wasm target, and runs cargo over the workspace, for the machine or for wasm.
import { existsSync } from "node:fs";
import { claimTargetFolder } from "./cache.ts";
import { installDebianPackages, isDebian } from "./debian.ts";
import { announce, follow, type Environment, outputOf, pathWith, run, TaskError } from "./shell.ts";

const WASM_TARGET = "wasm32-unknown-unknown";

/** A target that cargo compiled, or found to be up to date. */
export interface Artifact {
  target: { src_path: string };
  manifest_path: string;
  filenames: string[];
  executable: string | null;
}

function hasWasmTarget(): boolean {
  const libraries = outputOf("rustc", ["--print", "target-libdir", "--target", WASM_TARGET]);
  return libraries !== undefined && existsSync(libraries);
}

function hasDebianRust(): boolean {
  return outputOf("dpkg-query", ["--show", "rust-web-src"]) !== undefined;
}

/** Debian ships no wasm standard library for its recent Rust, but does ship the sources to build one. */
function debianToolchain(): Environment {
  const purpose = "Building for WebAssembly without rustup's target";
  installDebianPackages(
    ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "rust-web-llvm"],
    purpose,
  );
  const llvm = /LLVM version: (\d+)/.exec(outputOf("/usr/bin/rustc", ["-vV"]) ?? "")?.[1];
  if (llvm === undefined) throw new TaskError("Debian's rustc does not say which LLVM it uses.");
  installDebianPackages([`lld-${llvm}`], purpose);
  return {
    PATH: pathWith("/usr/bin"),
    RUSTC_BOOTSTRAP: "1",
    CARGO_UNSTABLE_BUILD_STD: "std,panic_abort",
    // Cargo would otherwise prefer rustup's cargo-clippy, which lives in its home folder.
    PARTICLESCOPE_CLIPPY: "/usr/bin/cargo-clippy",
    CARGO_TARGET_DIR: claimTargetFolder("target-debian"),
  };
}

function findWasmToolchain(): Environment {
  if (outputOf("cargo", ["--version"]) === undefined) {
    throw new TaskError("Rust is not installed. Get it from https://rustup.rs, then try again.");
  }
  if (!hasWasmTarget() && !hasDebianRust()) {
    announce(`Asking rustup for ${WASM_TARGET}`);
    outputOf("rustup", ["target", "add", WASM_TARGET], 90);
  }
  if (hasWasmTarget()) return { CARGO_TARGET_DIR: claimTargetFolder("target") };
  if (isDebian) return debianToolchain();
  throw new TaskError(
    `Rust has no wasm target here. Run "rustup target add ${WASM_TARGET}", then try again.`,
  );
}

let wasmToolchain: Environment | undefined;

function nativeCommand(command: string, args: string[]): [string, string[], Environment] {
  return [
    "cargo",
    [command, "--locked", "--workspace", ...args],
    { CARGO_TARGET_DIR: claimTargetFolder("target") },
  ];
}

export function cargoNative(command: string, args: string[]): void {
  run(...nativeCommand(command, args));
}

/** Passes RUSTFLAGS as `--config`, which adds them. The variable would replace the SIMD flag in .cargo/config.toml. */
export function wasmFlags(given: Environment): { args: string[]; env: Environment } {
  const flags = (
    given["CARGO_ENCODED_RUSTFLAGS"]?.split("\x1f") ??
    given["RUSTFLAGS"]?.split(/\s+/) ??
    []
  ).filter(Boolean);
  const setting =
    flags.length > 0 ? ["--config", `target.${WASM_TARGET}.rustflags=${JSON.stringify(flags)}`] : [];
  return {
    args: ["--target", WASM_TARGET, ...setting],
    env: { RUSTFLAGS: undefined, CARGO_ENCODED_RUSTFLAGS: undefined },
  };
}

function forWasm(): { args: string[]; env: Environment } {
  wasmToolchain ??= findWasmToolchain();
  const { args, env } = wasmFlags(process.env);
  const crates = ["--workspace", "--exclude", "particlescope-python"];
  return { args: ["--locked", ...crates, ...args], env: { ...wasmToolchain, ...env } };
}

export function clippyWasm(extra: string[]): void {
  const { args, env } = forWasm();
  run(env["PARTICLESCOPE_CLIPPY"] ?? "cargo", ["clippy", ...args, ...extra], env);
}

/** Returns the artifacts that were compiled for wasm, without macros and build scripts. */
export async function compileWasm(
  command: "build" | "test",
  extra: string[],
  onCompiled?: (artifact: Artifact) => void,
): Promise<Artifact[]> {
  const { args, env } = forWasm();
  const artifacts: Artifact[] = [];
  await follow(
    "cargo",
    [command, ...args, "--message-format=json-render-diagnostics", ...extra],
    env,
    (line) => {
      if (!line.startsWith("{")) {
        console.error(line);
        return;
      }
      const artifact = JSON.parse(line) as Artifact & { reason: string };
      if (
        artifact.reason !== "compiler-artifact" ||
        !artifact.filenames.some((name) => name.includes(WASM_TARGET))
      )
        return;
      artifacts.push(artifact);
      onCompiled?.(artifact);
    },
  );
  return artifacts;
}
