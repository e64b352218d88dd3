// Compiles the workspace's wasm files, and writes their bindings and their crates' licence notices.
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { workspaceRoots } from "./cache.ts";
import { crateNotices, printerNotices } from "./licences.ts";
import { type Artifact, compileWasm } from "./rust.ts";
import { announce, follow } from "./shell.ts";
import { ensureBinder } from "./tools.ts";

export type Profile = "shipped" | "quick";
export type Engine = typeof import("../../www/engine/pkg/particlescope.js");

export const BINDINGS = "www/engine/pkg";
export const CRATE_NOTICES = join(BINDINGS, "notices.json");
/** The notices that only a bundle with the PNG and PDF converter needs. */
export const PRINTER_NOTICES = join(BINDINGS, "printer-notices.json");

/** www/engine/takeover.ts replaces the running instance, which needs two private functions of wasm-bindgen. */
function exposeInstance(): void {
  appendFileSync(
    join(BINDINGS, "particlescope.js"),
    "export { __wbg_get_imports as engineImports, __wbg_finalize_init as useInstance };\n",
  );
  appendFileSync(
    join(BINDINGS, "particlescope.d.ts"),
    `export function engineImports(): WebAssembly.Imports;
export function useInstance(instance: WebAssembly.Instance, module: WebAssembly.Module): InitOutput;\n`,
  );
}

let instances = 0;

/** Runs a wasm file of the engine in this process, with bindings of its own. */
export async function instantiate(wasm: Buffer): Promise<{ engine: Engine; memory: WebAssembly.Memory }> {
  // The bindings do not exist until the engine is built, so they cannot be imported at the top.
  const address = `${pathToFileURL(join(BINDINGS, "particlescope.js")).href}?${String(instances++)}`;
  const engine = (await import(address)) as Engine;
  return { engine, memory: engine.initSync({ module: wasm }).memory };
}

export async function buildEngine(profile: Profile): Promise<void> {
  announce("Compiling the engine to WebAssembly. The first time takes a few minutes");
  let roots: string[] | undefined;
  const isOurs = ({ target }: Artifact): boolean => (roots ??= workspaceRoots()).includes(target.src_path);
  let building: Promise<string> | undefined;
  const artifacts = await compileWasm("build", ["--lib", "--profile", profile], (artifact) => {
    // Dependencies keep every core busy, but the workspace's crates leave one free to build the binder.
    // If that build fails, the `await` below reports the failure.
    if (isOurs(artifact)) (building ??= ensureBinder()).catch(() => undefined);
  });
  const binder = await (building ?? ensureBinder());
  const names = profile === "shipped" ? "strip-names" : "keep-names";
  const modules = artifacts
    .filter(isOurs)
    .flatMap(({ filenames }) => filenames.filter((name) => name.endsWith(".wasm")));
  await Promise.all(modules.map((wasm) => follow(binder, [wasm, BINDINGS, names])));
  exposeInstance();
  writeFileSync(CRATE_NOTICES, JSON.stringify(crateNotices(artifacts)));
  writeFileSync(PRINTER_NOTICES, JSON.stringify(printerNotices(artifacts)));
}
