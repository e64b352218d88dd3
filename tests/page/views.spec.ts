// The views follow their controls, and show the same numbers as the command line.
import { expect } from "@playwright/test";
import { engine, expectShown, NILE, NILE_LINK, test } from "./support.ts";

test("the whole instrument plays the Nile, and fits the screen", async ({ lab, page }) => {
  await lab.visit(NILE_LINK);
  await expect(lab.moment).toContainText(/t = \d\d \(1[89]\d\d\)/);
  for (const view of await page.getByRole("tab").allInnerTexts()) {
    await lab.view(view);
    const overflows = (part) =>
      part.scrollHeight > part.clientHeight + 1 || part.scrollWidth > part.clientWidth + 1;
    for (const part of ["html", ".notes", ".caption"])
      expect(await page.locator(part).evaluate(overflows), `${view}: ${part}`).toBe(false);
  }
});

test("Filter follows N, the scheme and the threshold, and keeps the playhead", async ({ lab, page }) => {
  await lab.visitNile();
  const check = async (method) => {
    const { runs, exact } = engine({ ...NILE, method });
    const [estimate, truth] = await lab.row("Log marginal likelihood");
    expectShown(estimate, runs[0].logLikelihood);
    expectShown(truth, exact.logLikelihood);
    expectShown((await lab.row("Mean"))[0], runs[0].mean[99][0]);
    expectShown((await lab.row("ESS"))[0], runs[0].ess[99]);
  };
  await check({ particles: 200 });
  const before = await lab.picture("cloud");

  const { x, y, width, height } = await page.getByRole("slider", { name: "Particles N" }).boundingBox();
  await page.mouse.move(x + 0.36 * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + 0.6 * width, y + height / 2, { steps: 12 });
  await page.mouse.up();
  await lab.idle();
  const particles = Number(
    (await page.getByRole("textbox", { name: "Particles N" }).inputValue()).replace(",", ""),
  );
  expect(particles).toBeGreaterThan(2000);
  await check({ particles });
  expect(await lab.picture("cloud")).not.toBe(before);

  await lab.choose("Resampling", "Residual");
  await lab.type("ESS threshold", 0.4);
  await lab.choose("Proposal", "Optimal");
  await check({ particles, resampling: "residual", essThreshold: 0.4, proposal: "optimal" });
});

test("a new model, data set and seed each take effect", async ({ lab, page }) => {
  await lab.visitNile();
  await lab.choose("Model", "Stochastic volatility");
  await lab.choose("Data", "Pound/dollar returns");
  await lab.type("Persistence ρ", 0.9);
  await lab.press("New seed");
  await lab.press("Go to end");
  await page.getByText("More", { exact: true }).click();
  const seed = Number(
    (await page.getByRole("textbox", { name: "Seed of the run" }).inputValue()).replace(",", ""),
  );
  const scene = {
    model: { name: "stochastic-volatility", rho: 0.9 },
    data: { builtin: "pound-dollar" },
    method: { particles: 200 },
    seed,
  };
  const { runs, exact } = engine(scene);
  const [estimate, truth] = await lab.row("Log marginal likelihood");
  expectShown(estimate, runs[0].logLikelihood);
  expectShown(truth, exact.logLikelihood);
  await expect(lab.moment).toContainText("1985-06-28");
});

test("the transport steps by phases, goes back to the same picture, and rests when paused", async ({
  lab,
  page,
}) => {
  await lab.visitExample("Filter", "One phase at a time");
  await lab.scrub(4);
  const weighted = await lab.picture("cloud");
  for (const [moment, said, line] of [
    ["t = 1 · resample", "had no offspring", "draw parents"],
    ["t = 2 · move", "The 10 particles move to t = 2", "draw x"],
  ]) {
    await lab.press("Step forward");
    await expect(lab.moment).toHaveText(moment);
    await expect(lab.caption).toContainText(said);
    await expect(page.locator(".code [aria-current]")).toContainText(line);
  }
  await page.keyboard.press("ArrowLeft");
  await lab.press("Step back");
  await expect.poll(() => lab.picture("cloud")).toBe(weighted);

  await page.getByRole("combobox", { name: "Speed" }).selectOption("32");
  await lab.press("Play");
  await expect(lab.moment).toHaveText("t = 7 · weight");
  await expect(page.getByRole("button", { name: "Play" })).toBeVisible();
  const framesAskedFor = () =>
    new Promise((resolve) => {
      const request = requestAnimationFrame;
      let count = 0;
      window.requestAnimationFrame = (callback) => (count++, request(callback));
      setTimeout(() => resolve(count), 300);
    });
  expect(await page.evaluate(framesAskedFor)).toBe(0);
});

test("Genealogy counts the engine's Eves, and lights a line under the pointer", async ({ lab }) => {
  await lab.visitExample("Genealogy");
  await lab.scrub(3 * 6 + 1);
  const { eves } = engine({
    model: { obsSd: 4 },
    data: { simulate: { steps: 18 } },
    method: { particles: 10 },
  }).runs[0];
  expect(await lab.row("Eves left")).toEqual([String(eves[6])]);
  const unlit = await lab.picture("tree");
  const { tip } = await lab.find("tree", 0.155, /^Particle/);
  expect(tip).toMatch(/^Particle 10 at t = 1\n.*\nEve \d+$/);
  expect(await lab.picture("tree")).not.toBe(unlit);
});

test("Variance shows the engine's V and terms, and says when they fail", async ({ lab }) => {
  await lab.visitExample("Variance");
  await lab.type("Particles N", "5,000");
  await lab.choose("Form", "Predictive");
  await lab.press("Go to end");
  const { runs, exact } = engine({
    data: { simulate: { steps: 40 } },
    method: { particles: 5000 },
    variance: { form: "predictive" },
  });
  const sum = (terms) => terms.reduce((total, term) => total + term);
  const [scaled, exactSum] = await lab.row("N·V");
  expectShown(scaled, 5000 * runs[0].variance.likelihood.V);
  expectShown(exactSum, sum(exact.variance.likelihood.terms));
  const [, bar, estimate, cross] = /^p = (\d+)\nestimate (\S+)\nexact (\S+)/.exec(
    (await lab.find("terms", 0.33, /^p = /)).tip,
  );
  expectShown(estimate, runs[0].variance.likelihood.terms[bar]);
  expectShown(cross, exact.variance.likelihood.terms[bar]);

  await expect(lab.caption).not.toContainText("Only");
  await lab.choose("Resampling", "Systematic");
  await expect(lab.caption).toContainText("needs multinomial resampling");
  await lab.type("Particles N", 8);
  await expect(lab.caption).toContainText(/Only .* Eves? (is|are) left/);
});

test("a million particles run to the end, and scrub back", async ({ lab }) => {
  await lab.visitExample("Genealogy");
  await lab.type("Particles N", "1e6");
  await lab.press("Go to end");
  await lab.scrub(1);
  expect(await lab.row("Eves left")).toEqual(["1,000,000"]);
});

test("a worker's frames reach the canvas only up to the playhead", async ({ lab }) => {
  const colouredOnTheRight = () =>
    lab.panel("cloud").evaluate((canvas) => {
      const area = [0.57 * canvas.width, 0.2 * canvas.height, 0.29 * canvas.width, 0.7 * canvas.height];
      const { data } = canvas.getContext("2d").getImageData(...area);
      let count = 0;
      for (let red = 0; red < data.length; red += 4)
        if (Math.max(Math.abs(data[red] - data[red + 1]), Math.abs(data[red] - data[red + 2])) > 30) count++;
      return count;
    });
  await lab.visitNile();
  expect(await colouredOnTheRight()).toBeGreaterThan(1000);
  await lab.scrub(1);
  expect(await colouredOnTheRight()).toBe(0);
});
