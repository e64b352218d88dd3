// Each distributed file has the licence notices of the code in it.
import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { licenceFiles } from "../../scripts/lib/licences.ts";
import { asComment, withTermsOnce } from "../../scripts/lib/notices.ts";
import { test } from "./support.ts";

const PAGE = ["katex", "KaTeX's fonts", "lit-html", "@fontsource-variable/inter", "comlink", "gifenc"];
const BUNDLES = {
  "licences.txt": [...PAGE, "vite"],
  "particlescope.html": PAGE,
  "embed.js": PAGE,
  "package/index.js": [],
  "node/cli.js": ["mrmime"],
};

const noticesIn = (file) => /Particlescope\n\nMIT Licen[^]*/.exec(readFileSync(`dist/${file}`, "utf8"))[0];

test("each bundle names its packages, its crates and Rust's library, with their terms", () => {
  // A crate that can panic leaves its path in the wasm, which gives a list that is independent of the build script.
  const wasm = ["engine", "reader"].map((name) => readFileSync(`dist/node/${name}.wasm`, "latin1")).join();
  const paths = wasm.matchAll(/registry[/\\]src[/\\][^/\\]+[/\\]([\w-]+)-(\d+\.\d+\.\d+)/g);
  const lock = readFileSync("Cargo.lock", "utf8").replaceAll("\r", "");
  const crates = [...paths]
    .filter(([, name, version]) => lock.includes(`"${name}"\nversion = "${version}`))
    .map(([, name, version]) => `${name} ${version}`);
  expect(new Set(crates).size).toBeGreaterThan(10);

  for (const [file, packages] of Object.entries(BUNDLES)) {
    const notices = noticesIn(file);
    const names = [...packages, ...new Set(crates), "The Rust standard library"];
    expect(
      names.filter((name) => !notices.includes(`\n${name}`)),
      file,
    ).toEqual([]);
    for (const terms of [
      "Permission is hereby granted",
      "Apache License",
      "UNICODE LICENSE",
      "Frances Y. Kuo",
    ])
      expect(notices.includes(terms), `${terms} in ${file}`).toBe(true);
    const hasPrinter = ["licences.txt", "node/cli.js"].includes(file);
    expect(notices.includes("SIL OPEN FONT LICENSE"), file).toBe(hasPrinter || packages.includes("katex"));
    for (const name of ["resvg", "krilla", "rustybuzz", "tiny-skia", "Inter, in PNG and PDF"])
      expect(notices.includes(`\n${name}`), `${name} in ${file}`).toBe(hasPrinter);
    expect(/^(eslint|serde_derive|proptest) \d|no licence/m.exec(notices)?.[0], file).toBeUndefined();
  }
});

test("the page links to its notices, and does not download them", async ({ lab, page }) => {
  await lab.visitNile();
  const href = await page.locator("link[rel=license]").evaluate((link) => link.href);
  const fetched = await page.evaluate(() => performance.getEntriesByType("resource").map(({ name }) => name));
  expect(fetched).not.toContain(href);
  expect(await (await page.request.get(href)).text()).toContain("Khan Academy");
});

test("a choice of licences takes MIT, and a combination takes them all", () => {
  const files = ["COPYRIGHT", "LICENSE-APACHE", "LICENSE-MIT", "LICENSE-WHATWG"];
  expect(licenceFiles([...files, "README.md"], "MIT OR Apache-2.0")).toEqual(["COPYRIGHT", "LICENSE-MIT"]);
  expect(licenceFiles(files, "(Apache-2.0 OR MIT) AND BSD-3-Clause")).toEqual(files);
});

test("no licence's text can end its comment", () => {
  expect(asComment("a */ b", "js").match(/\*\//g)).toHaveLength(1);
  expect(asComment("a --> b --!> c", "html").match(/--!?>/g)).toHaveLength(1);
});

test("terms are given once only where they are the same word for word", () => {
  const terms = (gap) => `Permission is hereby granted, free of charge,${gap}DEALINGS IN THE SOFTWARE.`;
  const notices = [" ", "\n", " on Mondays "].map((gap, place) => ({
    title: `crate ${place}`,
    text: `Copyright ${place}\n${terms(gap)}`,
  }));
  expect(withTermsOnce(notices).map(({ text }) => text)).toEqual([
    notices[0].text,
    "Copyright 1\n[Here follow the terms given above for crate 0.]",
    notices[2].text,
  ]);
});
