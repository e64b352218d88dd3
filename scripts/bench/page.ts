// How the built page responds, in Chromium.
import type { Browser } from "@playwright/test";
import { readFileSync } from "node:fs";
import { type Driver, type Visit, withBrowser } from "./browser.ts";
import { brief, median, printTable, quantile } from "./support.ts";

const SIZES = [250, 400, 10_000, 1_000_000];
const EXAMPLES: Record<string, string> = {
  Sampling: "Tempering to a curved target",
  Smoothing: "Three smoothers compared",
  Multilevel: "Negative particles",
};
const PARTICLES = "method.particles";

/** The median over a few nearby values, so that none is answered from the last run. */
async function respond(driver: Driver, path: string, value: number, tries: number): Promise<number> {
  const times: number[] = [];
  for (let tried = 0; tried < tries; tried++) times.push(await driver.set(path, value - tried - 1));
  return median(times);
}

async function play(driver: Driver): Promise<number[]> {
  await driver.press("Go to start");
  await driver.page.getByRole("combobox", { name: "Speed" }).selectOption("32");
  await driver.page.getByRole("button", { name: "Play", exact: true }).click();
  await driver.page.getByRole("button", { name: "Play", exact: true }).waitFor();
  return (await driver.takeTimes()).frames;
}

async function views(visit: Visit): Promise<void> {
  const rows: string[][] = [];
  for (const view of [
    "Filter",
    "Resampling",
    "Genealogy",
    "Smoothing",
    "Variance",
    "Multilevel",
    "Parameters",
    "Sampling",
  ]) {
    const driver = await visit();
    await driver.open(view, EXAMPLES[view]);
    if (view === "Parameters") await driver.set("method.iterations", 100);
    if (!["Filter", "Sampling"].includes(view)) await driver.set("data.simulate.steps", 100);
    await driver.takeTimes();
    for (const particles of view === "Parameters" ? [200] : SIZES) {
      await driver.press("Go to end");
      const path = view === "Multilevel" ? `${PARTICLES}[0]` : PARTICLES;
      const response = await respond(driver, path, particles + 1, particles > 10_000 ? 1 : 9);
      const { longTasks } = await driver.takeTimes();
      const frames = await play(driver);
      rows.push([
        view,
        particles.toLocaleString("en-US"),
        brief(response),
        brief(quantile(frames, 0.95)),
        brief(Math.max(0, ...longTasks)),
      ]);
    }
  }
  printTable(
    ["View", "N", "Input to whole picture, ms", "Frame, 95th percentile, ms", "Longest task over 50 ms"],
    rows,
  );
}

/** Returns the memory of the page's process, including its workers. This works only on Linux. */
async function megabytes(browser: Browser, field: "VmHWM" | "VmRSS"): Promise<number> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  const sizes = processInfo
    .filter(({ type }) => type === "renderer")
    .map(
      ({ id }) =>
        new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${String(id)}/status`, "utf8"))?.[1],
    );
  return Math.max(...sizes.map(Number)) / 1000;
}

async function loading(visit: Visit): Promise<string[][]> {
  const driver = await visit();
  const { time, bytes } = await driver.page.evaluate(() => {
    const time = window.metrics.firstPicture ?? NaN;
    const entries = [
      ...performance.getEntriesByType("navigation"),
      ...performance.getEntriesByType("resource"),
    ] as PerformanceResourceTiming[];
    return {
      time,
      bytes: entries
        .filter((entry) => entry.responseEnd < time)
        .reduce((total, entry) => total + entry.encodedBodySize, 0),
    };
  });
  await driver.press("Go to end");
  await driver.takeTimes();
  await driver.page.waitForTimeout(1000);
  return [
    ["First picture", `${brief(time)} ms, from ${brief(bytes / 1000)} kB`],
    ["Frames drawn in a second while paused", String((await driver.takeTimes()).frames.length)],
  ];
}

/** Opens the page with nothing cached, at 1.6 Mbit/s and with 150 ms of latency. */
async function slowLoading(visit: Visit, browser: Browser): Promise<string[][]> {
  const address = (await visit()).page.url().replace(/#.*/, "");
  await Promise.all(browser.contexts().map((context) => context.close()));
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  const network = await page.context().newCDPSession(page);
  await network.send("Network.emulateNetworkConditions", {
    offline: false,
    latency: 150,
    downloadThroughput: 200_000,
    uploadThroughput: -1,
  });
  await page.goto(address, { waitUntil: "commit" });
  await page.locator(".stage[aria-busy=false]").waitFor();
  const [picture = NaN, live] = await page.evaluate(() => [
    performance.getEntriesByName("first-contentful-paint")[0]?.startTime,
    performance.now(),
  ]);
  return [
    ["At 1.6 Mbit/s: the opening picture, and the live page", `${brief(picture)} ms, ${brief(live)} ms`],
  ];
}

async function growth(visit: Visit, browser: Browser): Promise<string[][]> {
  const driver = await visit();
  await driver.open("Variance");
  await driver.set("data.simulate.steps", 100);
  const [small, large] = [
    await respond(driver, PARTICLES, 100_000, 3),
    await respond(driver, PARTICLES, 1_000_000, 1),
  ];
  await driver.press("Tree");
  const peak = await megabytes(browser, "VmHWM");
  await driver.set(PARTICLES, 10_000);
  await driver.press("Terms");
  const short = await respond(driver, PARTICLES, 10_000, 5);
  await driver.set("data.simulate.steps", 1000);
  return [
    ["N from 100,000 to 1,000,000, with variance terms", `${brief(large / small)} times the time`],
    [
      "T from 100 to 1,000, with variance terms",
      `${brief((await respond(driver, PARTICLES, 10_000, 3)) / short)} times the time`,
    ],
    ["Peak memory at N = 1,000,000, with tree and variance terms", `${brief(peak)} MB`],
  ];
}

/** Measures the time from a key press to the complete picture, for a robot with 10,000 particles. */
async function steering(visit: Visit): Promise<string[][]> {
  const driver = await visit();
  await driver.open("Filter", "A lost robot");
  await driver.press("Show less");
  const rows: string[][] = [];
  for (const steps of [150, 900]) {
    await driver.press("All settings");
    await driver.set("data.simulate.steps", steps);
    await driver.press("All settings");
    await driver.press("Go to end");
    await driver.page.locator("canvas[data-panel=floor]").focus();
    const times: number[] = [];
    for (let move = 0; move < 15; move++) {
      const start = performance.now();
      await driver.page.keyboard.press(move % 3 === 0 ? "ArrowLeft" : "ArrowUp");
      await driver.page.getByText(`t = ${String(steps + move)} · weight`).waitFor();
      times.push(performance.now() - start);
      await driver.page.waitForTimeout(150);
    }
    rows.push([`A move of the robot after ${String(steps)} steps`, `${brief(median(times))} ms`]);
  }
  return rows;
}

async function changes(visit: Visit): Promise<string[][]> {
  const driver = await visit();
  const sizes: string[] = [];
  for (let change = 1; change <= 550; change++) {
    await driver.set(PARTICLES, 100 + ((change * 37) % 500));
    if (change % 500 !== 50) continue;
    await driver.page.requestGC();
    const heap = await (await driver.page.context().newCDPSession(driver.page)).send("Runtime.getHeapUsage");
    sizes.push(
      brief(
        (heap.usedSize +
          (await driver.page.evaluate(() => window.metrics.memories.at(-1)?.buffer.byteLength ?? NaN))) /
          1e6,
      ),
    );
  }
  return [["The page's heaps, before and after 500 changes", `${sizes.join(" and ")} MB`]];
}

async function workers(visit: Visit): Promise<string[][]> {
  const speedUp = async (measure: (driver: Driver) => Promise<number>): Promise<string> =>
    `${brief((await measure(await visit(1))) / (await measure(await visit(2))))} times as fast as on one`;
  const replicates = async (driver: Driver): Promise<number> => {
    await driver.open("Filter", "A thousand runs");
    return respond(driver, PARTICLES, 3000, 3);
  };
  const nested = async (driver: Driver): Promise<number> => {
    await driver.open("Parameters", "SMC²: linear Gaussian");
    await driver.press("Go to end");
    await driver.set("method.thetaParticles", 1000);
    return respond(driver, PARTICLES, 1000, 3);
  };
  return [
    ["Replicates on two workers", await speedUp(replicates)],
    ["SMC² with 1,000 × 1,000 particles, on two workers", await speedUp(nested)],
  ];
}

async function cancelling(visit: Visit): Promise<string[][]> {
  const shown: number[] = [];
  const gone: number[] = [];
  for (let tried = 0; tried < 7; tried++) {
    const driver = await visit();
    await driver.open("Filter", "A thousand runs");
    void driver.set(PARTICLES, 1_000_000).catch(() => NaN);
    await driver.page.getByText(/^[1-9] of 1,360 runs/).waitFor();
    const closings = driver.page.workers().map((worker) => worker.waitForEvent("close", { timeout: 5000 }));
    const start = performance.now();
    // A worker that reaches the end of its slice in time is kept, so there may be none to time.
    const closed = Promise.any(closings).then(
      () => gone.push(performance.now() - start),
      () => undefined,
    );
    await driver.page.getByRole("button", { name: "Cancel" }).dispatchEvent("click");
    await driver.idle();
    shown.push(performance.now() - start);
    await closed;
  }
  const ended = `a worker is gone in ${brief(median(gone))} ms, in ${String(gone.length)} tries of ${String(shown.length)}`;
  return [["Cancel, in the middle of a long run", `shown in ${brief(median(shown))} ms; ${ended}`]];
}

export async function benchPage(): Promise<void> {
  await withBrowser(async (visit, browser) => {
    const rows: string[][] = [];
    for (const measure of [loading, slowLoading, growth, steering, changes, workers, cancelling])
      rows.push(...(await measure(visit, browser)));
    printTable(["Measure", "Result"], rows);
    await views(visit);
  });
}
