// Lessons, a teacher's own lesson, and presenting.
import { expect } from "@playwright/test";
import { Lab, test } from "./support.ts";

test("a lesson asks first, quotes the run, lets the reader stray, and checks the exercise", async ({
  lab,
  page,
}) => {
  const card = page.getByRole("region", { name: "Lesson" });
  await lab.press("Lessons");
  await expect(page.locator(".course li")).toHaveCount(12);
  await page.getByRole("button", { name: "Importance sampling" }).click();
  await expect(card).toContainText(/Here 30 are worth \d/);
  const said = `Here 30 are worth ${/are worth (\S+) \(the ESS/.exec(await lab.caption.innerText())[1]}.`;
  await expect(card).toContainText(said);

  await lab.type("Particles N", 500);
  await expect(card).toContainText(said);
  await lab.press("Return to step");
  await expect(lab.caption).toContainText("30 particles");

  await lab.key("PageDown");
  await expect(lab.panel("cloud")).toBeHidden();
  await expect(card).not.toContainText("luckiest");
  await lab.key("1");
  await expect(card).toContainText(/You said “About 100”.\s*The answer: One or two/);
  await expect(lab.panel("cloud")).toBeVisible();
  await expect(page).toHaveURL(/lesson=weight-collapse&step=2/);

  await lab.visit("v=1&lesson=weight-collapse&step=4");
  await expect(card.getByRole("img", { name: "Not met" })).toBeVisible();
  await lab.press("All settings");
  await lab.type("ESS threshold", 1);
  await expect(card).toContainText("holds ESS threshold fixed");
  await lab.press("Return to step");
  await lab.type("Noise sd", 20);
  await expect(card).toContainText("Done.");
  await lab.key("PageDown");
  await expect(card).toContainText("3. Resampling");
  await lab.key("PageUp");
  await expect(card).toContainText("4 of 4");
});

test("a teacher's lesson is kept, saved, and opened elsewhere", async ({ lab, page, browser, address }) => {
  for (const [index, particles] of [40, 900].entries()) {
    await lab.type("Particles N", particles);
    await lab.scrub(31);
    await lab.press("Lessons");
    await lab.press("Make your own");
    await lab.press("Add the current picture");
    await page.getByLabel(`Notes for step ${index + 1}`).fill("<b>N</b> is {{particles}}, or \\(N\\).");
    await page.reload();
  }
  await lab.press("Lessons");
  await lab.press("Make your own");
  await lab.press("Remove: step 1");
  await lab.press("Undo");
  await lab.press("Up: step 2");
  const file = await lab.save("Save lesson");
  await page.getByLabel("Notes for step 1").fill("{{nonsense}}");
  await lab.press("Save lesson");
  await expect(page.getByRole("alert")).toContainText("{{nonsense}}");

  const other = new Lab(await browser.newPage());
  await other.page.goto(address);
  await other.drop("lesson.json", file);
  await expect(other.page.locator(".words")).toContainText("<b>N</b> is 900");
  await expect(other.page.locator(".words .katex")).toHaveCount(1);
  await other.key("PageDown");
  await expect(other.page).toHaveURL(/step=2/);
  await lab.visit(other.page.url().split("#")[1]);
  await expect(page.locator(".words")).toContainText("<b>N</b> is 40");
  await expect(lab.moment).toContainText("t = 10");
});

test("after a click on a tab, the keys still drive the picture", async ({ lab, page }) => {
  await lab.view("Genealogy");
  await lab.key("Home");
  await lab.key("ArrowRight");
  await expect(lab.moment).toHaveText("t = 0 · weight");
  await expect(page.getByRole("tab", { selected: true })).toHaveText("Genealogy");
});

test("presenting fills the screen, and the keys drive it", async ({ lab, page }) => {
  await lab.press("Present");
  await expect(page.locator(":fullscreen")).toHaveCount(1);
  await expect(page.getByRole("tab")).toHaveCount(0);
  expect(
    await lab.caption.evaluate((caption) => parseFloat(getComputedStyle(caption).fontSize)),
  ).toBeGreaterThan(19);
  await lab.key("Home");
  await lab.key("ArrowRight");
  await expect(lab.moment).toContainText("t = 0 (1871) · weight");
  await lab.key("PageDown");
  await expect(lab.moment).toContainText("resample");
  await lab.key(" ");
  await expect(lab.moment).toContainText(/t = \d\d/);

  await lab.key("3");
  await expect(page.locator(".stage canvas:visible")).toHaveCount(1);
  expect((await lab.panel("ess").boundingBox()).width).toBeGreaterThan(1200);
  await expect(page).toHaveURL(/panel=ess/);
  await lab.key("?");
  await expect(page.getByRole("dialog")).toContainText("Move through a lesson");
  await lab.press("Close");
  await lab.key("s");
  await expect(page.getByRole("slider", { name: "Particles N" })).toBeVisible();
  await lab.key("p");
  await expect(page.locator(":fullscreen")).toHaveCount(0);
});
