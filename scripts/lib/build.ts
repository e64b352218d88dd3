// Builds dist/: the page, the page as one file, the embed script, the package and the command line.
import { copyFileSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { build, type InlineConfig, type Plugin } from "vite";
import { viteSingleFile } from "vite-plugin-singlefile";
import { trimFonts } from "./fonts.ts";
import { cargoWasm, wasmBindgenFolder } from "./rust.ts";
import { announce, run } from "./shell.ts";

export type Profile = "release" | "quick";

const BINDINGS = "www/engine/pkg";

export function buildEngine(profile: Profile): void {
  const bindgen = join(wasmBindgenFolder(), "wasm-bindgen");
  announce("Compiling the engine to WebAssembly. The first time takes a few minutes");
  const folder = join(cargoWasm("build", ["--lib", "--profile", profile]), profile);
  const names = profile === "release" ? ["--remove-name-section", "--remove-producers-section"] : [];
  for (const wasm of ["particlescope.wasm", "particlescope_reader.wasm"])
    run(bindgen, [
      join(folder, wasm),
      "--target",
      "web",
      "--omit-default-module-path",
      "--out-dir",
      BINDINGS,
      ...names,
    ]);
}

/** For a build that is one file. Gzip first more than pays for base64, and the loader undoes both. */
const inlineWasm: Plugin = {
  name: "inline-wasm",
  enforce: "pre",
  load: (id: string): string | undefined =>
    id.endsWith(".wasm?url")
      ? `export default "data:application/gzip;base64,${gzipSync(readFileSync(id.replace("?url", "")), { level: 9 }).toString("base64")}"`
      : undefined,
};

/** KaTeX lists each font three times, and every browser with wasm SIMD takes the first. */
const woff2Only: Plugin = {
  name: "woff2-only",
  enforce: "pre",
  transform: (code: string, id: string): string | undefined =>
    id.includes("katex.min.css")
      ? code.replace(/,\s*url\([^)]+\.(woff|ttf)\)\s*format\([^)]+\)/g, "")
      : undefined,
};

/** In an embed a real rem would be the host page's, and presenting must be able to enlarge it. */
const ownRem = {
  postcssPlugin: "own-rem",
  Declaration: (declaration: { value: string }): void => {
    declaration.value = declaration.value.replace(/(-?[\d.]+)rem\b/g, "calc($1 * var(--rem))");
  },
};

/** The server sends these in place of the originals, to browsers that take Brotli. */
function compress(profile: Profile): void {
  const params = { [constants.BROTLI_PARAM_QUALITY]: profile === "release" ? 11 : 4 };
  for (const path of readdirSync("dist/assets").map((name) => join("dist/assets", name))) {
    if (/\.(wasm|js|css)$/.test(path))
      writeFileSync(`${path}.br`, brotliCompressSync(readFileSync(path), { params }));
  }
}

const COMMON: InlineConfig = {
  configFile: false,
  logLevel: "warn",
  base: "./",
  publicDir: false,
  css: { postcss: { plugins: [ownRem] } },
};
const FOR_BROWSERS = { target: "es2022", chunkSizeWarningLimit: 1000 };

async function bundlePages(profile: Profile): Promise<void> {
  await build({ ...COMMON, plugins: [woff2Only], build: FOR_BROWSERS });
  compress(profile);

  await build({
    ...COMMON,
    mode: "one-file",
    plugins: [woff2Only, inlineWasm, viteSingleFile()],
    build: { ...FOR_BROWSERS, outDir: "dist/single" },
  });
  renameSync("dist/single/index.html", "dist/particlescope.html");
  rmSync("dist/single", { recursive: true });
}

async function bundleEmbed(): Promise<void> {
  await build({
    ...COMMON,
    plugins: [woff2Only, inlineWasm],
    build: {
      ...FOR_BROWSERS,
      outDir: "dist/single",
      lib: { entry: "www/embed.ts", formats: ["iife"], name: "particlescope", fileName: () => "embed.js" },
    },
  });
  // The mark makes a browser read it as UTF-8, whatever the host page's encoding.
  writeFileSync("dist/embed.js", `\uFEFF${readFileSync("dist/single/embed.js", "utf8")}`);
  rmSync("dist/single", { recursive: true });
  copyFileSync("examples/embed.html", "dist/embed.html");
}

async function bundlePackage(): Promise<void> {
  await build({
    ...COMMON,
    plugins: [inlineWasm],
    build: {
      ...FOR_BROWSERS,
      outDir: "dist/package",
      lib: { entry: "www/package.ts", formats: ["es"], fileName: "index" },
    },
  });
  const declaration = "export declare function run(scene?: SceneInput): Promise<RunResult>;\n";
  writeFileSync("dist/package/index.d.ts", readFileSync("www/types/scene.ts", "utf8") + declaration);

  await build({
    ...COMMON,
    ssr: { noExternal: true },
    build: { ssr: "www/node/cli.ts", outDir: "dist/node" },
  });
  copyFileSync(join(BINDINGS, "particlescope_bg.wasm"), "dist/node/engine.wasm");
  copyFileSync(join(BINDINGS, "particlescope_reader_bg.wasm"), "dist/node/reader.wasm");
}

export async function bundle(profile: Profile): Promise<void> {
  announce("Bundling into dist/");
  await trimFonts();
  await bundlePages(profile);
  await bundleEmbed();
  await bundlePackage();
}
