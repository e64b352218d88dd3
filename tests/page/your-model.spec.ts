import { expect } from "@playwright/test";
import { engine, test } from "./support.ts";

test("an analysis goes from simulations to a comparison, and survives a reload", async ({ lab, page }) => {
  await lab.reduceMotion();
  await lab.visit("");
  await lab.view("Your model");
  const step = async (name) => {
    await page.locator('[data-path="options.step"]').getByRole("button", { name, exact: true }).click();
    await lab.idle();
    expect(await lab.blankPanels()).toEqual([]);
  };
  const before = await lab.picture("simulations");
  await lab.type(/^β/, 1.7);
  expect(await lab.picture("simulations")).not.toBe(before);

  await step("Fit");
  await lab.pick("Share", "Export");
  const { scene } = JSON.parse((await lab.save("JSON")).toString());
  await lab.key("Escape");
  expect(Number((await lab.row("β"))[0])).toBeCloseTo(engine(scene).runs[0].estimate.beta, 3);
  await lab.press("Use these estimates");
  await lab.press("Keep for comparison");

  for (const name of ["Data", "Model", "Filter", "Check", "Forecast"]) await step(name);
  await page.getByRole("checkbox", { name: "Fit k" }).check();
  await step("Compare");
  await expect(page.locator(".notes")).toContainText("Model 2");
  await expect(page).toHaveURL(/compare/);
  const table = await lab.numbers();
  await page.reload();
  await lab.idle();
  expect(await lab.numbers()).toBe(table);
});
