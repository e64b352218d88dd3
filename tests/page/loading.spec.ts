// What a visitor sees and can do while the engine's two parts are downloading.
import { expect } from "@playwright/test";
import { readdirSync, readFileSync } from "node:fs";
import { joinParts } from "../../www/engine/parts.ts";
import { test } from "./support.ts";

const REST = "**/rest-*.wasm";
const waitingNotice = (page) => page.getByText("The rest of Particlescope is loading.");

/** Opens the page with only the engine's first part. Returns a function that lets the rest arrive. */
async function visitFirstPart(lab) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await lab.page.route(REST, (route) => released.then(() => route.continue()));
  await lab.visit("");
  return release;
}

test("the opening picture appears without the engine, where the live one will be", async ({ lab, page }) => {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  await page.route("**/*.wasm", (route) => released.then(() => route.continue()));
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.goto(lab.address, { waitUntil: "domcontentloaded" });
  await expect(page.locator(".opening")).toContainText("A particle filter estimates");
  const before = await page.locator(".opening-light svg:visible").boundingBox();
  release();
  await expect(page.locator(".opening")).toHaveCount(0);
  expect(await lab.panel("cloud").boundingBox()).toEqual(before);
});

test("a link to another scene shows progress, and not the opening picture", async ({ lab, page }) => {
  await page.route("**/*.wasm", () => undefined);
  await page.goto(`${lab.address}#v=2&view=Variance`, { waitUntil: "domcontentloaded" });
  await expect(page.getByRole("progressbar", { name: "Loading" })).toBeVisible();
  await expect(page.locator(".opening-light")).toBeHidden();
});

test("the two parts join to give the engine, byte for byte", () => {
  const part = (start) =>
    readFileSync(
      `dist/assets/${readdirSync("dist/assets").find((name) => new RegExp(`^${start}.*wasm$`).test(name))}`,
    );
  const whole = joinParts(new Uint8Array(part("first-part")).buffer, new WebAssembly.Module(part("rest")));
  expect(readFileSync("dist/node/engine.wasm").equals(whole)).toBe(true);
});

test("the first part alone plays the opening example and follows its controls", async ({ lab, page }) => {
  await visitFirstPart(lab);
  for (const name of ["Step forward", "Step back", "Go to end"]) await lab.press(name);
  for (const scheme of ["Stratified", "Residual", "Systematic"]) await lab.choose("Resampling", scheme);
  for (const name of [/^Noise sd/, "Particles N"])
    for (const position of ["0", "333", "60", "210"]) {
      await page.getByRole("slider", { name }).fill(position);
      await lab.idle();
    }
  await lab.type("Particles N", "many");
  await lab.type("Particles N", 300);
  await lab.press("Go to end");
  const { x, y } = await lab.find("cloud", 0.5, /Drag/);
  await page.mouse.down();
  await page.mouse.move(x, y + 60, { steps: 3 });
  await page.mouse.up();
  await lab.idle();
  await page.mouse.dblclick(x, y + 60);
  await lab.idle();
  await page.mouse.move(0, 0);
  await lab.press("Go to end");
  await expect(page.locator(".notice")).toHaveCount(0);
  await lab.choose("Resampling", "Residual");
  await expect(page).toHaveURL(/residual/);
  const [picture, link] = [await lab.picture("cloud"), new URL(page.url()).hash.slice(1)];
  await page.unroute(REST);
  await lab.visit(link);
  expect((await lab.picture("cloud")) === picture).toBe(true);
  expect(link).not.toContain("builtin=nile");
});

test("the run and the playhead continue when the rest arrives", async ({ lab, page }) => {
  const release = await visitFirstPart(lab);
  await lab.choose("Resampling", "Residual");
  await lab.scrub(100);
  const picture = await lab.picture("cloud");
  await page.getByRole("button", { name: "Gallery" }).click();
  await expect(waitingNotice(page)).toBeVisible();
  release();
  await expect(page.getByRole("dialog")).toBeVisible();
  await lab.key("Escape");
  expect((await lab.picture("cloud")) === picture).toBe(true);
  await lab.press("Start here");
  await expect(page.getByRole("region", { name: "Lesson" })).toContainText("guess");
  await expect(page.locator(".notice")).toHaveCount(0);
});

test("tabs, a choice and a dropped file wait for the rest, in order", async ({ lab, page }) => {
  const release = await visitFirstPart(lab);
  await page
    .getByRole("combobox", { name: "Model", exact: true })
    .selectOption({ label: "Nonlinear growth" });
  for (const name of ["Smoothing", "Filter"]) await page.getByRole("tab", { name }).click();
  await lab.drop("levels.csv", "level\n1\n2\n4\n");
  await expect(waitingNotice(page)).toBeVisible();
  release();
  await expect(page.getByRole("button", { name: "Use this data" })).toBeVisible();
  await expect(page).toHaveURL(/view=Filter.*growth/);
});

test("a function that the first part lacks is reported, and the earlier changes stay", async ({
  lab,
  page,
}) => {
  const release = await visitFirstPart(lab);
  await lab.choose("Resampling", "Residual");
  // Without its id, this menu is not delayed.
  const models = page.getByRole("combobox", { name: "Model", exact: true });
  const menu = await models.elementHandle();
  await menu.evaluate((select) => select.removeAttribute("id"));
  await menu.selectOption({ label: "Robot on a floor plan" });
  await expect(waitingNotice(page)).toBeVisible();
  release();
  await expect(page.getByRole("alert")).toContainText("make it again");
  await lab.idle();
  await expect(page.getByRole("combobox", { name: "Resampling" }).locator(":checked")).toHaveText("Residual");
  expect(await lab.blankPanels()).toEqual([]);
});

test("a failed download of the rest is reported, and the next action tries again", async ({ lab, page }) => {
  await page.route(REST, (route) => route.fulfill({ status: 503 }));
  await lab.visit("");
  await lab.view("Variance");
  await expect(page.getByRole("alert")).toContainText("HTTP 503");
  await page.unroute(REST);
  await lab.view("Variance");
  await expect(page.getByRole("tab", { name: "Variance" })).toHaveAttribute("aria-selected", "true");
  await expect(page.getByText("HTTP 503")).toHaveCount(0);
});

test("Back waits for the rest, and Escape cancels a delayed action", async ({ lab, page }) => {
  const release = await visitFirstPart(lab);
  await expect(page).toHaveURL(/example=/);
  await lab.choose("Resampling", "Residual");
  await expect(page).toHaveURL(/residual/);
  await page.getByRole("button", { name: "Gallery" }).click();
  await page.keyboard.press("Escape");
  await page.goBack();
  release();
  await expect(page.getByRole("combobox", { name: "Resampling" }).locator(":checked")).toHaveText(
    "Multinomial",
  );
  await expect(page.getByRole("dialog")).toHaveCount(0);
});
