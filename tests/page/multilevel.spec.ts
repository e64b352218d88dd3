// The Multilevel view's levels, cure, applications and sweep.
import { expect } from "@playwright/test";
import { engine, expectShown, test } from "./support.ts";

test.beforeEach(async ({ lab }) => lab.view("Multilevel"));

test("a long run warns as it breaks down, and cancelling cures it", async ({ lab, page }) => {
  await lab.choose("Example", "A long run breaks down");
  await lab.press("Go to end");
  await expect(lab.caption).toContainText("The net mass fell to zero or below");
  await page.getByRole("checkbox", { name: "Cancel negative mass" }).check();
  await lab.idle();
  await expect(lab.caption).not.toContainText("fell to zero");
  expect(Number((await lab.row("Multilevel"))[1])).toBeLessThan(0.05);
});

test("each level has its size and its accuracy", async ({ lab }) => {
  await lab.choose("Example", "Big data");
  await lab.type("Sensors p", 40);
  await lab.type("Levels", 3);
  await lab.type("Bandwidth of level 1", 2);
  await lab.type("Particles N1", 500);
  await lab.press("Go to end");
  const { runs, exact } = engine({
    model: { name: "big-data", dimension: 40 },
    data: { simulate: { steps: 50 } },
    method: { name: "multilevel", particles: [6000, 500, 60], accuracy: [0, 2] },
  });
  expectShown((await lab.row("Multilevel"))[0], runs[0].mean[49][0]);
  expectShown((await lab.row("Exact"))[0], exact.mean[49][0]);
});

test("the sweep's best split can be adopted", async ({ lab, page }) => {
  await lab.choose("Example", "A handful of particles");
  await lab.type("Particles N0", 2000);
  await lab.press("Repeat");
  await lab.press("Sweep the split");
  await expect(lab.moment).toHaveText("240 of 240 runs");
  const [, coarse, fine] = /best split is (\S+) \+ (\S+), with/.exec(await lab.caption.innerText());
  await lab.press("Adopt the best split");
  await expect(page.getByRole("textbox", { name: "Particles N0" })).toHaveValue(coarse);
  await expect(page.getByRole("textbox", { name: "Particles N1" })).toHaveValue(fine);
});
