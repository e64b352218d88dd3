// One run of SMC² that several workers share.
import { expect } from "@playwright/test";
import { test } from "./support.ts";

const LINK =
  "v=2&view=Parameters&method.name=smc2&method.thetaParticles=300&method.particles=250&data.simulate.steps=25&stage=everything&t=end";

function useWorkers(page, count) {
  return page.addInitScript(
    (value) => Object.defineProperty(navigator, "hardwareConcurrency", { value, configurable: true }),
    count,
  );
}

test("SMC² shows the same numbers on one worker and on three", async ({ lab, page }) => {
  await useWorkers(page, 1);
  await lab.visit(LINK);
  const alone = await lab.numbers();
  expect(alone).toMatch(/evidence/);
  await useWorkers(page, 3);
  await page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    window.ranks = [];
    Worker.prototype.postMessage = function (message, ...rest) {
      const spec = message.path?.[0] === "pump" ? JSON.parse(message.argumentList[1]?.value ?? "{}") : {};
      if (spec.task === "cloud") window.ranks.push(spec.rank);
      postMessage.call(this, message, ...rest);
    };
  });
  await lab.visit(LINK);
  expect(await lab.numbers()).toBe(alone);
  expect((await page.evaluate(() => window.ranks)).sort()).toEqual([0, 1, 2]);

  // A team that is dropped in the middle of its run must leave workers that can run the next scene.
  await lab.enter("Particles Nx", 260);
  await expect.poll(() => page.evaluate(() => window.ranks.length)).toBe(6);
  await lab.type("Particles Nx", 250);
  expect(await lab.numbers()).toBe(alone);
  await expect(page.locator(".notice")).toHaveCount(0);
});

test("a team that loses a worker starts again", async ({ lab, page }) => {
  await useWorkers(page, 2);
  await page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    let hasFailed = false;
    Worker.prototype.postMessage = function (message, ...rest) {
      postMessage.call(this, message, ...rest);
      if (hasFailed || !String(message.argumentList?.[1]?.value).includes('"rank":1')) return;
      hasFailed = true;
      this.terminate();
    };
  });
  await lab.visit(LINK);
  await expect(page.getByRole("alert")).toContainText("It has been started again");
  await expect(lab.moment).toContainText("24");
});
