import { expect } from "@playwright/test";
import { cli, test } from "./support.ts";

test("a reduction opens beside the bootstrap filter, and says what it gains", async ({ lab, page }) => {
  await lab.reduceMotion();
  await lab.visit("v=2&view=Filter&data.simulate.steps=20&method.particles=64&stage=everything&t=end");
  await lab.choose("Variance reduction", "Quasi-Monte Carlo");
  await expect(page.getByRole("button", { name: "Pin to compare" })).toHaveAttribute("aria-pressed", "true");
  await expect(lab.caption).toContainText(/times smaller at N = .* at equal time/);
  await lab.choose("Variance reduction", "Twisting");
  await expect(lab.caption).toContainText("log Z has no variance");
  for (const view of ["Variance", "Genealogy", "Resampling", "Smoothing"]) {
    await lab.view(view);
    expect(await lab.blankPanels()).toEqual([]);
  }
});

test("the command gives the same output when threads share one run", () => {
  for (const method of [
    { name: "smc2", thetaParticles: 80, particles: 20 },
    { name: "pmmh", chains: 3, iterations: 100 },
  ]) {
    const scene = JSON.stringify({ data: { simulate: { steps: 20 } }, method });
    const [alone, shared] = ["1", "3"].map((jobs) => cli(["run", "-", "--jobs", jobs], scene));
    expect([shared.status, shared.stdout]).toEqual([0, alone.stdout]);
  }
});
