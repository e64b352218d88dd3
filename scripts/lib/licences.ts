// Reads the licences of crates and npm packages from their own files.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { FIGURE_FONTS } from "./fonts.ts";
import type { Artifact } from "./rust.ts";

const PRINTER = "particlescope-printer";

export interface Notice {
  title: string;
  text: string;
}

/** Where a package offers MIT or another licence, MIT is taken, and the others' texts are left out. */
export function licenceFiles(names: string[], licence: string): string[] {
  const all = names.filter((name) => /^(licen[cs]e|copying|copyright|notice)/i.test(name)).sort();
  const isMit = (name: string): boolean => /-mit\b/i.test(name);
  if (/\bAND\b/.test(licence) || !all.some(isMit)) return all;
  return all.filter((name) => isMit(name) || /^(copyright|notice)/i.test(name));
}

function readNotice(folder: string, name: string, version: string, licence: string): Notice {
  const names = readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? [] : entry.name,
  );
  // A folder of licences also covers what a package includes, such as Joe and Kuo's numbers for Sobol points.
  const inFolder = existsSync(join(folder, "licenses")) ? readdirSync(join(folder, "licenses")).sort() : [];
  const files = [...licenceFiles(names, licence), ...inFolder.map((file) => join("licenses", file))];
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  // Some crates are published without their licence files. Apache's terms are the same for every crate.
  if (texts.length === 0 && /\bOR Apache-2\.0\b/.test(licence) && !/\bAND\b/.test(licence))
    return keptNotice(`${name} ${version} (${licence})`, "apache-2.0.txt");
  if (texts.length === 0 && licence === "MIT")
    texts.push(`Copyright (c) the authors of ${name}`, keptNotice(name, "mit.txt").text);
  return {
    title: `${name} ${version} (${licence})`,
    text: texts.join("\n\n") || "This package has no licence file. It declares the licence named above.",
  };
}

export function packageNotice(folder: string): Notice {
  const manifest = readFileSync(join(folder, "package.json"), "utf8");
  const { name, version, license } = JSON.parse(manifest) as {
    name: string;
    version: string;
    license?: string;
  };
  const { title, text } = readNotice(folder, name, version, license ?? "no licence declared");
  // The page contains Vite's loader, but none of the bundled tools that Vite's licence file also lists.
  return { title, text: text.replace(/\n# Licenses of bundled dependencies[^]*/, "") };
}

/** Reads a notice from scripts/notices, for code whose licence file is not installed on every machine. */
export function keptNotice(title: string, file: string): Notice {
  return { title, text: readFileSync(join("scripts/notices", file), "utf8").trim() };
}

/** Returns `name version` for each crate that the page's engine or its data reader may use. */
function cratesOfPage(lock: string): Set<string> {
  const entries = lock.split("[[package]]").map((entry) => ({
    title: /name = "(.+)"\nversion = "(.+)"/.exec(entry)?.slice(1).join(" ") ?? "",
    // A dependency is given by its name, and by its version too if there are several.
    needs: [...entry.matchAll(/^ "(.+)",$/gm)].map(([, name = ""]) => name),
  }));
  const [wanted, found] = [new Set(["particlescope", "particlescope-reader"]), new Set<string>()];
  for (const name of wanted) {
    for (const { title, needs } of entries.filter(({ title }) => `${title} `.startsWith(`${name} `))) {
      found.add(title);
      for (const need of needs) if (need !== PRINTER) wanted.add(need);
    }
  }
  return found;
}

function noticesOf(artifacts: Artifact[], areOfPage: boolean): Notice[] {
  const lock = readFileSync("Cargo.lock", "utf8").replaceAll("\r", "");
  const ofPage = cratesOfPage(lock);
  return artifacts.flatMap(({ manifest_path }) => {
    const manifest = readFileSync(manifest_path, "utf8");
    const field = (key: string): string | undefined =>
      new RegExp(`^${key} = "(.+)"`, "m").exec(manifest)?.[1];
    const [name = "", version = ""] = [field("name"), field("version")];
    // In Cargo.lock, the workspace's crates have no source, and the standard library's crates have no entry.
    if (!lock.includes(`name = "${name}"\nversion = "${version}"\nsource = `)) return [];
    if (ofPage.has(`${name} ${version}`) !== areOfPage) return [];
    return readNotice(dirname(manifest_path), name, version, field("license") ?? "no licence declared");
  });
}

export function crateNotices(artifacts: Artifact[]): Notice[] {
  return [...noticesOf(artifacts, true), keptNotice("The Rust standard library", "rust-std.txt")];
}

/** Returns the notices that the PNG and PDF converter adds, which include that of its font. */
export function printerNotices(artifacts: Artifact[]): Notice[] {
  const text = readFileSync(join(FIGURE_FONTS, "LICENSE.txt"), "utf8").trim();
  return [...noticesOf(artifacts, false), { title: "Inter, in PNG and PDF figures (OFL-1.1)", text }];
}
