// Other browsers must show what Chromium shows. With `--all-browsers`, a missing browser is an error.
import { expect } from "@playwright/test";
import { launch } from "puppeteer-core";
import { findFirefox, findWebKit } from "../../scripts/lib/browser.ts";
import { test, VIEWS } from "./support.ts";
import { withWebKit } from "./webkit.ts";

// The rows that give times are the only ones that may differ.
const readNumbers = () =>
  [...document.querySelectorAll(".notes tr, .caption")]
    .map((row) => row.textContent)
    .filter((text) => !/\d m?s\b/.test(text));

const isDrawn = () => {
  const canvas = document.querySelector(".stage[aria-busy=false] canvas");
  if (!canvas?.width) return false;
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  return new Uint32Array(data.buffer).some((pixel, _, pixels) => pixel !== pixels[0]);
};

async function expectSameViews(lab, other, afterEach = () => {}) {
  await lab.reduceMotion();
  await lab.visitNile();
  for (const view of VIEWS) {
    await lab.view(view);
    await expect(lab.page).toHaveURL(new RegExp(`view=${view.replace(" ", "\\+")}.*&t=`));
    await other.goto("about:blank");
    await other.goto(lab.page.url());
    await expect
      .poll(() => other.evaluate(isDrawn), { message: view, timeout: 90_000, intervals: [200] })
      .toBe(true);
    expect(await other.evaluate(readNumbers), view).toEqual(await lab.page.evaluate(readNumbers));
    await afterEach(view);
  }
}

test("Firefox shows the same numbers in every view", async ({ lab, page }) => {
  const executablePath = findFirefox();
  test.skip(executablePath === undefined, "Firefox was not found");
  const firefox = await launch({ browser: "firefox", executablePath, defaultViewport: page.viewportSize() });
  try {
    const other = await firefox.newPage();
    const faults = [];
    other.on("pageerror", (error) => faults.push(error.message));
    await expectSameViews(lab, other);
    expect(faults).toEqual([]);
  } finally {
    await firefox.close();
  }
});

test("WebKit shows the same numbers in every view", async ({ lab, page }) => {
  const command = findWebKit();
  test.skip(command === undefined, "WebKit was not found");
  await withWebKit(command, page.viewportSize(), async (webkit) => {
    // WebDriver reports no errors, so a script records them once the page has loaded.
    const goto = async (url) => {
      await webkit.goto(url);
      await webkit.evaluate(() => {
        window.faults = [];
        addEventListener("error", ({ message }) => window.faults.push(message));
        addEventListener("unhandledrejection", ({ reason }) => window.faults.push(String(reason)));
      });
    };
    await expectSameViews(lab, { ...webkit, goto }, async (view) =>
      expect(await webkit.evaluate(() => window.faults), view).toEqual([]),
    );
  });
});
