// Builds dist/: the page, the book, the page as one file, the embed script, the package and the command line.
import {
  chmodSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, constants, gzipSync } from "node:zlib";
import { build, type InlineConfig, type Plugin } from "vite";
import { viteSingleFile } from "vite-plugin-singlefile";
import type { SearchEntry } from "../../www/search/entry.ts";
import { writeBook } from "../book/pages.ts";
import { provideEntries, withoutBook } from "../book/search-entries.ts";
import { trimFonts } from "./fonts.ts";
import { BINDINGS, type Profile } from "./engine.ts";
import { appendNotices, linkToNotices, Notices } from "./notices.ts";
import { drawOpening } from "./opening.ts";
import { packScript } from "./pack.ts";
import { announce } from "./shell.ts";
import { splitEngine } from "./split.ts";

/** Everything is written here first, so that dist/ is never half built. */
const STAGE = "dist.partial";

/** Inlines wasm as gzipped base64 for the one-file builds. Gzip saves more bytes than base64 adds. */
const inlineWasm: Plugin = {
  name: "inline-wasm",
  enforce: "pre",
  load: (id: string): string | undefined =>
    id.endsWith(".wasm?url")
      ? `export default "data:application/gzip;base64,${gzipSync(readFileSync(id.replace("?url", "")), { level: 9 }).toString("base64")}"`
      : undefined,
};

/** A one-file build leaves out the PDF converter, which is about as large as the rest of the page. */
const withoutPdf: Plugin = {
  name: "without-pdf",
  enforce: "pre",
  load: (id: string): string | undefined =>
    id.endsWith("/www/export/pdf.ts") ? "export const makePdf = undefined;" : undefined,
};

/** KaTeX lists each font in three formats, and every browser with wasm SIMD reads WOFF2. */
const woff2Only: Plugin = {
  name: "woff2-only",
  enforce: "pre",
  transform: (code: string, id: string): string | undefined =>
    id.includes("katex.min.css")
      ? code.replace(/,\s*url\([^)]+\.(woff|ttf)\)\s*format\([^)]+\)/g, "")
      : undefined,
};

/** Vite bundles only modules, and this script has to run where modules are blocked. */
const explainLoadFailure: Plugin = {
  name: "explain-load-failure",
  generateBundle(): void {
    this.emitFile({
      type: "asset",
      fileName: "load-failure.js",
      source: readFileSync("www/load-failure.js"),
    });
  },
  transformIndexHtml: () => [{ tag: "script", attrs: { src: "./load-failure.js" }, injectTo: "head" }],
};

/** Replaces `rem` with a variable, so that a host page's font size has no effect and presenting can enlarge it. */
const scopedRem = {
  postcssPlugin: "scoped-rem",
  Declaration: (declaration: { value: string }): void => {
    declaration.value = declaration.value.replace(/(-?[\d.]+)rem\b/g, "calc($1 * var(--rem))");
  },
};

/** Writes Brotli copies of the assets, which the server sends to browsers that accept Brotli. */
async function compress(quality: number): Promise<void> {
  const params = { [constants.BROTLI_PARAM_QUALITY]: quality };
  const paths = readdirSync(`${STAGE}/assets`).map((name) => join(STAGE, "assets", name));
  await Promise.all(
    paths
      .filter((path) => /\.(wasm|js|css)$/.test(path))
      .map(async (path) =>
        writeFileSync(`${path}.br`, await promisify(brotliCompress)(readFileSync(path), { params })),
      ),
  );
}

/** Bundles into a folder within `STAGE`, and returns the licence notices of the bundled code. */
async function bundleInto(folder: string, config: InlineConfig, notices = new Notices()): Promise<string> {
  await build({
    configFile: false,
    logLevel: "warn",
    base: "./",
    publicDir: false,
    css: { postcss: { plugins: [scopedRem] } },
    ...config,
    plugins: [config.plugins, notices.watcher()],
    worker: { plugins: () => [notices.watcher()] },
    build: {
      ...config.build,
      outDir: join(STAGE, folder),
      emptyOutDir: false,
      rolldownOptions: { ...config.build?.rolldownOptions, checks: { bundlerTimings: false } },
    },
  });
  return notices.text();
}

// The largest chunk is the gallery's pictures, which load only when it opens.
const FOR_BROWSERS = { target: "es2022", chunkSizeWarningLimit: 1200 };

/** The book's script is bundled apart, so that it does not split the page's first download. They share the engine's file. */
async function bundleSite(entries: SearchEntry[]): Promise<void> {
  const [plugins, watched] = [[woff2Only, provideEntries(entries)], new Notices()];
  await bundleInto(
    ".",
    {
      mode: "hosted",
      plugins: [plugins, explainLoadFailure, drawOpening, linkToNotices("licences.txt")],
      build: FOR_BROWSERS,
    },
    watched,
  );
  const rolldownOptions = {
    input: { book: "www/book/main.ts", style: "www/book/book.css" },
    output: {
      entryFileNames: "book/[name].js",
      assetFileNames: ({ names }: { names: string[] }) =>
        names.includes("style.css") ? "book/book.css" : "assets/[name]-[hash][extname]",
    },
  };
  const notices = await bundleInto(".", { plugins, build: { ...FOR_BROWSERS, rolldownOptions } }, watched);
  // The byte order mark makes a browser read the file as UTF-8, whatever the server declares.
  writeFileSync(`${STAGE}/licences.txt`, `\uFEFF${notices}`);
}

async function bundleOneFile(entries: SearchEntry[]): Promise<void> {
  const notices = await bundleInto("single", {
    mode: "one-file",
    plugins: [woff2Only, inlineWasm, withoutPdf, provideEntries(withoutBook(entries)), viteSingleFile()],
    build: FOR_BROWSERS,
  });
  writeFileSync(
    `${STAGE}/particlescope.html`,
    packScript(readFileSync(`${STAGE}/single/index.html`, "utf8")),
  );
  rmSync(`${STAGE}/single`, { recursive: true });
  appendNotices(`${STAGE}/particlescope.html`, notices);
}

async function bundleEmbed(): Promise<void> {
  const notices = await bundleInto("single", {
    plugins: [woff2Only, inlineWasm, withoutPdf],
    build: {
      ...FOR_BROWSERS,
      lib: { entry: "www/embed.ts", formats: ["iife"], name: "particlescope", fileName: () => "embed.js" },
    },
  });
  // The byte order mark makes a browser read the script as UTF-8, whatever the host page's encoding is.
  writeFileSync(`${STAGE}/embed.js`, `\uFEFF${readFileSync(`${STAGE}/single/embed.js`, "utf8")}`);
  rmSync(`${STAGE}/single`, { recursive: true });
  appendNotices(`${STAGE}/embed.js`, notices);
  copyFileSync("examples/embed.html", `${STAGE}/embed.html`);
}

async function bundlePackage(): Promise<void> {
  const notices = await bundleInto("package", {
    plugins: [inlineWasm],
    build: { ...FOR_BROWSERS, lib: { entry: "www/package.ts", formats: ["es"], fileName: "index" } },
  });
  appendNotices(`${STAGE}/package/index.js`, notices);
  const declaration = "export declare function run(scene?: SceneInput): Promise<RunResult>;\n";
  writeFileSync(`${STAGE}/package/index.d.ts`, readFileSync("www/types/scene.ts", "utf8") + declaration);
}

async function bundleCommandLine(): Promise<void> {
  const notices = await bundleInto("node", { ssr: { noExternal: true }, build: { ssr: "www/node/cli.ts" } });
  appendNotices(`${STAGE}/node/cli.js`, notices);
  // `npm install -g .` links to this file, and npm makes it executable only at installation.
  chmodSync(`${STAGE}/node/cli.js`, 0o755);
  copyFileSync(join(BINDINGS, "particlescope_bg.wasm"), `${STAGE}/node/engine.wasm`);
  copyFileSync(join(BINDINGS, "particlescope_reader_bg.wasm"), `${STAGE}/node/reader.wasm`);
  copyFileSync(join(BINDINGS, "particlescope_printer_bg.wasm"), `${STAGE}/node/printer.wasm`);
}

/** Builds dist/. A build for loopback is compressed less, because the best compression takes seconds. */
export async function bundle(profile: Profile, isForLoopback = false): Promise<void> {
  announce("Bundling into dist/");
  rmSync(STAGE, { recursive: true, force: true });
  await splitEngine();
  await trimFonts();
  const entries = await writeBook(`${STAGE}/book`);
  await bundleSite(entries);
  const compressing = compress(profile === "quick" || isForLoopback ? 4 : 11);
  await bundleOneFile(entries);
  for (const part of [bundleEmbed, bundlePackage, bundleCommandLine]) await part();
  await compressing;
  rmSync("dist", { recursive: true, force: true });
  renameSync(STAGE, "dist");
}
