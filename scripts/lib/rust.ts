// Finds or installs the Rust tools, and runs cargo for the machine or for wasm.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { installDebianPackages, isDebian } from "./debian.ts";
import { announce, type Environment, outputOf, pathWith, run, TaskError } from "./shell.ts";

const WASM_TARGET = "wasm32-unknown-unknown";

// Outside the checkout, so that a fresh clone on the same machine reuses it.
const cache =
  process.env["PARTICLESCOPE_CACHE"] ??
  join(process.env["XDG_CACHE_HOME"] ?? join(homedir(), ".cache"), "particlescope");

/** Cargo judges freshness by file times alone, so another checkout's output must not pass for ours. */
function claimTargetFolder(name: string): string {
  const folder = join(cache, name);
  const owner = join(folder, "checkout");
  mkdirSync(folder, { recursive: true });
  if (!existsSync(owner) || readFileSync(owner, "utf8") !== process.cwd()) {
    for (const root of ["src/lib.rs", "crates/reader/src/lib.rs"]) utimesSync(root, new Date(), new Date());
    writeFileSync(owner, process.cwd());
  }
  return folder;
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

/** The folder that holds wasm-bindgen and its test runner, at the version in Cargo.lock. */
export function wasmBindgenFolder(): string {
  const version = /name = "wasm-bindgen"\r?\nversion = "(.+)"/.exec(readFileSync("Cargo.lock", "utf8"))?.[1];
  if (version === undefined) throw new TaskError("Cargo.lock does not list wasm-bindgen.");
  const root = join(cache, `wasm-bindgen-${version}`);
  const folder = join(root, "bin");
  if (outputOf(join(folder, "wasm-bindgen"), ["--version"]) === undefined) {
    announce(`Building wasm-bindgen ${version} into ${root}. This takes a few minutes, once`);
    // Not --locked: its lock file pins versions that some registry mirrors lack.
    const install = ["install", "wasm-bindgen-cli", "--version", version, "--root", root];
    run("cargo", install, { CARGO_PROFILE_RELEASE_OPT_LEVEL: "1" });
  }
  return folder;
}

export function cargoNative(command: string, args: string[], env: Environment = {}): void {
  run("cargo", [command, "--locked", ...args], { CARGO_TARGET_DIR: claimTargetFolder("target"), ...env });
}

/** The milliseconds that the native release build takes over each of these scenes. */
export function benchNatively(scenes: string[]): number[] {
  const args = ["bench", "--locked", "--quiet", "--bench", "native", "--", ...scenes];
  const env = { ...process.env, CARGO_TARGET_DIR: claimTargetFolder("target") };
  return execFileSync("cargo", args, { env, encoding: "utf8" }).trim().split("\n").map(Number);
}

/** Runs cargo for the wasm target, and returns the folder that holds that target's profiles. */
export function cargoWasm(command: string, args: string[], env: Environment = {}): string {
  wasmToolchain ??= findWasmToolchain();
  const program = (command === "clippy" ? wasmToolchain["PARTICLESCOPE_CLIPPY"] : undefined) ?? "cargo";
  run(program, [command, "--locked", "--target", WASM_TARGET, ...args], { ...wasmToolchain, ...env });
  return join(wasmToolchain["CARGO_TARGET_DIR"] ?? "target", WASM_TARGET);
}
