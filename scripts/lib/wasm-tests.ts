// Runs the wasm tests. wasm-bindgen's runner serves them and Playwright opens them, so no chromedriver is needed.
import { chromium, type Page } from "@playwright/test";
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { ensureChromium, QUIET_FLAGS } from "./browser.ts";
import { compileWasm } from "./rust.ts";
import { announce, TaskError } from "./shell.ts";
import { ensureTestServer } from "./tools.ts";

const MOST_SECONDS = 120;

async function addressIn(output: NodeJS.ReadableStream): Promise<string> {
  for await (const line of createInterface(output)) {
    const address = /http:\S+/.exec(line)?.[0];
    if (address !== undefined) return address;
    console.log(line);
  }
  throw new TaskError("wasm-bindgen's test runner stopped without serving any tests.");
}

async function runTests(page: Page, program: string, wasm: string): Promise<void> {
  const env = { ...process.env, NO_HEADLESS: "1", WASM_BINDGEN_TEST_ADDRESS: "127.0.0.1:0" };
  const server = spawn(program, [wasm], { env, stdio: ["ignore", "pipe", "inherit"] });
  try {
    await page.goto(await addressIn(server.stdout));
    const output = page.locator("#output");
    await output
      .filter({ hasText: "test result: " })
      .waitFor()
      .catch(() => console.error(`The tests did not finish in ${String(MOST_SECONDS)} s.`));
    const report = await output.innerText();
    console.log(report);
    if (!/^test result: ok\./m.test(report)) throw new TaskError("The wasm tests failed.");
  } finally {
    server.kill();
  }
}

export async function testWasm(): Promise<void> {
  const executablePath = ensureChromium();
  announce("Testing the wasm build in Chromium");
  const artifacts = await compileWasm("test", ["--no-run", "--profile", "quick", "--test", "wasm"]);
  const program = await ensureTestServer();
  const browser = await chromium.launch({ executablePath, args: QUIET_FLAGS });
  try {
    const page = await browser.newPage();
    page.setDefaultTimeout(MOST_SECONDS * 1000);
    page.on("pageerror", (error) => console.error(error));
    for (const { executable } of artifacts)
      if (executable !== null) await runTests(page, program, executable);
  } finally {
    await browser.close();
  }
}
