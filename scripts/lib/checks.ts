// The tests and the linters.
import { ensureChromium, requireSecondBrowsers, skippedBrowsers } from "./browser.ts";
import { cargoNative, clippyWasm } from "./rust.ts";
import { announce, run, runPackage } from "./shell.ts";

export function testEngine(filters: string[]): void {
  announce("Testing the engine natively");
  cargoNative("test", ["--profile", "quick", "--all-features", ...filters]);
}

export function testBuild(filters: string[], needsAllBrowsers: boolean): void {
  ensureChromium();
  if (needsAllBrowsers) requireSecondBrowsers();
  announce("Testing the built page and the command line");
  runPackage("@playwright/test/cli.js", ["test", ...filters]);
  skippedBrowsers().forEach(announce);
}

export function format(mode: "check" | "write"): void {
  for (const manifest of ["Cargo.toml", "tools/Cargo.toml"])
    run("cargo", ["fmt", "--all", "--manifest-path", manifest, ...(mode === "check" ? ["--check"] : [])]);
  runPackage("prettier/bin/prettier.cjs", [`--${mode}`, "--log-level=warn", "."]);
}

export function lint(): void {
  announce("rustfmt and Prettier");
  format("check");
  announce("clippy, native and wasm");
  cargoNative("clippy", ["--all-targets", "--all-features", "--", "-D", "warnings"]);
  clippyWasm(["--all-targets", "--", "-D", "warnings"]);
  announce("ESLint and tsc");
  runPackage("eslint/bin/eslint.js", ["--max-warnings=0", "."]);
  runPackage("typescript/bin/tsc", []);
}
