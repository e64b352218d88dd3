// The tests and the linters.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Browser, ensureFirefox, QUIET_FLAGS } from "./browser.ts";
import { cargoNative, cargoWasm, wasmBindgenFolder } from "./rust.ts";
import { announce, run, runPackage } from "./shell.ts";

export function testEngine(filters: string[]): void {
  announce("Testing the engine natively");
  cargoNative("test", ["--profile", "quick", "--all-features", ...filters]);
}

export function testWasm({ chromium, driver }: Browser): void {
  announce("Testing the wasm build in Chromium");
  const folder = mkdtempSync(join(tmpdir(), "particlescope-"));
  const capabilities = join(folder, "webdriver.json");
  writeFileSync(
    capabilities,
    JSON.stringify({ "goog:chromeOptions": { binary: chromium, args: QUIET_FLAGS } }),
  );
  try {
    cargoWasm("test", ["--profile", "quick", "--package", "particlescope", "--test", "wasm"], {
      CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUNNER: join(wasmBindgenFolder(), "wasm-bindgen-test-runner"),
      CHROMEDRIVER: driver,
      WASM_BINDGEN_TEST_WEBDRIVER_JSON: capabilities,
      WASM_BINDGEN_TEST_TIMEOUT: "120",
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function testBuild({ chromium }: Browser, filters: string[]): void {
  announce("Testing the built page and the command line");
  runPackage("@playwright/test/cli.js", ["test", ...filters], {
    CHROMIUM: chromium,
    FIREFOX: ensureFirefox(),
  });
}

export function format(mode: "check" | "write"): void {
  run("cargo", mode === "check" ? ["fmt", "--all", "--check"] : ["fmt", "--all"]);
  runPackage("prettier/bin/prettier.cjs", [`--${mode}`, "--log-level=warn", "."]);
}

export function lint(): void {
  announce("rustfmt and Prettier");
  format("check");
  announce("clippy, native and wasm");
  cargoNative("clippy", ["--all-targets", "--all-features", "--", "-D", "warnings"]);
  cargoWasm("clippy", ["--all-targets", "--", "-D", "warnings"]);
  announce("ESLint and tsc");
  runPackage("eslint/bin/eslint.js", ["--max-warnings=0", "."]);
  runPackage("typescript/bin/tsc", []);
}
