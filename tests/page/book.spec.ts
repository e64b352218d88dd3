// The book and the manual as static pages: their contents, their links, their figures, and on a phone and on paper.
import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { test } from "./support.ts";

const read = (path) => readFileSync(path, "utf8");
const PAGES = readdirSync("dist/book", { recursive: true }).filter((name) => name.endsWith(".html"));
const LESSONS = readdirSync("lessons")
  .map((file) => ({ name: file.replace(".json", ""), ...JSON.parse(read(`lessons/${file}`)) }))
  .filter(({ steps }) => steps);

function hasTarget(address) {
  const [path, anchor] = address.split("#");
  // The fragment of the laboratory's address is a link, and not an anchor.
  return (
    existsSync(path) && (!anchor || path === "dist/index.html" || read(path).includes(` id="${anchor}"`))
  );
}

test("every lesson has a chapter with all its parts, and every step links to a section of it", () => {
  expect(LESSONS).toHaveLength(25);
  for (const { name, steps } of LESSONS) {
    const page = read(`dist/book/${name}.html`);
    const count = (text) => page.split(text).length - 1;
    for (const part of [
      'class="algorithm"',
      'class="theorem"',
      'class="equation"',
      'class="listing"',
      "<figure",
    ])
      expect(count(part), `${part} in ${name}`).toBeGreaterThan(0);
    for (const section of ["implementation", "common-mistakes", "exercises", "references"])
      expect(count(` id="${section}"`), `${section} in ${name}`).toBe(1);
    expect(count('class="solution"'), name).toBeGreaterThanOrEqual(3);
    for (const { section = "" } of steps) {
      expect(section).toMatch(new RegExp(`^${name}#.`));
      expect(hasTarget(`dist/book/${section.replace("#", ".html#")}`), section).toBe(true);
    }
  }
});

test("every page has its own title, and no broken link, missing still or unread markup", () => {
  const [titles, faults] = [new Set(), []];
  for (const name of PAGES) {
    const page = read(`dist/book/${name}`);
    titles.add(/<title>(.*)<\/title>/.exec(page)[1]);
    for (const [, attribute, target] of page.matchAll(/ (href|src)="([^"]*)"/g)) {
      if (attribute === "href" && target.startsWith("https://")) continue;
      const address = target.startsWith("#") ? name + target : posix.join(posix.dirname(name), target);
      if (!hasTarget(posix.join("dist/book", decodeURI(address)))) faults.push(`${name}: ${target}`);
    }
    const prose = page.replace(/<(code|annotation)[^]*?<\/\1>/g, "");
    faults.push(...[...prose.matchAll(/.{0,30}(:::|\$|\*\*).{0,30}/g)].map(([text]) => `${name}: ${text}`));
  }
  expect(faults).toEqual([]);
  expect(titles.size).toBe(PAGES.length);
  for (const name of readdirSync("docs").filter((name) => name.endsWith(".md")))
    expect(PAGES).toContain(`manual/${name.replace(".md", ".html")}`);
});

test("a test imports every file of the book's code", () => {
  const tests = readdirSync("tests/book")
    .filter((name) => name.startsWith("test_"))
    .map((name) => read(`tests/book/${name}`))
    .join("\n");
  const untested = readdirSync("book/code")
    .filter((name) => name.endsWith(".py"))
    .filter((name) => !new RegExp(`^(from|import) ${name.replace(".py", "")}\\b`, "m").test(tests));
  expect(untested).toEqual([]);
});

test("without JavaScript, on a phone, every page fits the screen and a chapter can be read", async ({
  browser,
  address,
}) => {
  const context = await browser.newContext({
    javaScriptEnabled: false,
    viewport: { width: 360, height: 740 },
  });
  const page = await context.newPage();
  for (const name of PAGES) {
    await page.goto(`${address}book/${name}`);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBe(360);
  }
  await page.goto(`${address}book/error-bars.html`);
  await expect(page.locator(".equation .katex-html").first()).toBeVisible();
  const still = page.locator("figure img").first();
  await expect(still).toBeVisible();
  expect(await still.evaluate((image) => image.naturalWidth)).toBeGreaterThan(800);
  const solution = page.locator(".solution").first();
  await expect(solution.locator("p").first()).toBeHidden();
  await solution.locator("summary").click();
  await expect(solution.locator("p").first()).toBeVisible();
  await context.close();
});

test("a figure comes alive with its own controls, and prints as its still", async ({
  lab,
  page,
  address,
}) => {
  await page.goto(`${address}book/weight-collapse.html`);
  const frame = page.locator('.frame[data-link*="stage.controls=method.particles"]').first();
  await frame.scrollIntoViewIfNeeded();
  await expect(frame.locator("canvas").first()).toBeVisible();
  await expect(frame.locator("img")).toBeHidden();
  const picture = () =>
    frame
      .locator("canvas")
      .first()
      .evaluate((canvas) => canvas.toDataURL());
  const before = await picture();
  const box = frame.getByRole("textbox", { name: /Particles/ });
  await box.fill("17");
  await box.press("Enter");
  await expect.poll(picture).not.toBe(before);
  expect(await frame.locator(".control:visible").count()).toBeLessThanOrEqual(2);

  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page }).exclude(".katex").setLegacyMode().analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  }

  await page.emulateMedia({ media: "print" });
  await expect(frame.locator("img")).toBeVisible();
  await expect(frame.locator("canvas").first()).toBeHidden();
  await expect(page.getByRole("searchbox")).toBeHidden();
  expect(
    await page
      .locator(".solution p")
      .first()
      .evaluate((text) => text.checkVisibility()),
  ).toBe(true);

  await page.emulateMedia({ media: "screen" });
  await page.getByRole("link", { name: "The lesson for this chapter" }).click();
  await lab.idle();
  await page.goto(`${address}#v=2&lesson=error-bars&step=2`);
  const [chapter] = await Promise.all([
    page.waitForEvent("popup"),
    page.getByRole("link", { name: "Read this in the book" }).click(),
  ]);
  await expect(chapter.locator(":target")).toBeInViewport();
});

test("a figure starts on a phone when only its lower part is on screen", async ({ page, address }) => {
  await page.setViewportSize({ width: 360, height: 720 });
  await page.goto(`${address}book/multilevel.html`);
  const frame = page.locator(".frame[data-link]").first();
  await frame.evaluate((frame) => window.scrollBy(0, frame.getBoundingClientRect().top + 100));
  await expect(frame.locator("canvas").first()).toBeVisible();
});

test("a figure keeps its still, and says why, if the engine cannot be fetched", async ({ page, address }) => {
  await page.route("**/*.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(`${address}book/weight-collapse.html#figure-1`);
  await expect(page.locator("#figure-1 .failure")).toContainText("did not start");
  await expect(page.locator("#figure-1 img")).toBeVisible();
});
