// Embeds in reveal.js, many to a page, on paper, and in sandboxed frames.
import { expect } from "@playwright/test";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { lookup } from "mrmime";
import { Site } from "../../www/node/site.ts";
import { Lab, retype, test as base } from "./support.ts";

const SCRIPT = '<!doctype html><script src="embed.js"></script>';

function embed(seed = 1, more = "") {
  const link = `v=1&seed=${seed}&method.particles=30&data.simulate.steps=20&stage.panels=cloud&stage.controls=method.particles`;
  return `<particle-scope link="${link}${more}" hide="header"></particle-scope>`;
}

function deck(slides) {
  return `${SCRIPT}<link rel="stylesheet" href="reveal/reveal.css"><script src="reveal/reveal.js"></script>
    <div class="reveal"><div class="slides">${slides.map((slide) => `<section>${slide}</section>`).join("")}</div></div>
    <script>Reveal.initialize({ width: 1200, transition: "none" })</script>`;
}

const test = base.extend({
  /** Serves dist/ and reveal.js, and opens the first of these pages. The others are at /1, /2 and so on. */
  host: async ({ page }, use) => {
    const files = new Site("dist").files();
    let pages;
    const server = createServer(({ url }, response) => {
      const path = url.replace(/\?.*/, "");
      const body = path.startsWith("/reveal/")
        ? readFileSync(`node_modules/reveal.js/dist/${path.slice("/reveal/".length)}`)
        : (files.get(path) ?? pages[path.slice(1)]);
      if (body === undefined) response.writeHead(404).end();
      else response.setHeader("content-type", lookup(path) ?? "text/html").end(body);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    await use((html, query = "") => {
      pages = [html].flat();
      return page.goto(`http://127.0.0.1:${server.address().port}/0${query}`);
    });
    server.closeAllConnections();
    server.close();
  },
});

const slideShown = (page) => page.evaluate(() => window.Reveal.getIndices().h);

for (const isOld of [false, true]) {
  test(`an embed on a hidden slide leaves the keys to ${isOld ? "an older " : ""}reveal.js`, async ({
    host,
    page,
  }) => {
    // Before version 6, reveal.js did not make the other slides inert.
    if (isOld)
      await page.addInitScript(() => {
        const toggle = Element.prototype.toggleAttribute;
        Element.prototype.toggleAttribute = function (name, force) {
          return name !== "inert" && toggle.call(this, name, force);
        };
      });
    await host(deck([embed(1, "&t=3"), "Second", "Third", "Fourth"]));
    const lab = new Lab(page);
    await lab.idle();
    await lab.caption.click();
    await lab.key("ArrowRight");
    await expect(lab.moment).toHaveText("t = 3 · resample");
    expect(await slideShown(page)).toBe(0);
    for (const [slide, key] of ["PageDown", "Space", "ArrowRight"].entries()) {
      await page.keyboard.press(key);
      await expect.poll(() => slideShown(page)).toBe(slide + 1);
    }
  });
}

test.describe("with a finger", () => {
  test.use({ hasTouch: true });

  test("a drag on a slider moves the slider, and a swipe beside the embed turns the slide", async ({
    host,
    page,
  }) => {
    await host(deck([embed(1, "&t=3"), "Second"]));
    await new Lab(page).idle();
    const session = await page.context().newCDPSession(page);
    const dragLeft = async (x, y) => {
      for (const [step, type] of ["touchStart", ...Array(6).fill("touchMove")].entries())
        await session.send("Input.dispatchTouchEvent", { type, touchPoints: [{ x: x - 15 * step, y }] });
      await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    };
    const { x, y, width, height } = await page.getByRole("slider", { name: "Particles N" }).boundingBox();
    await dragLeft(x + 0.45 * width, y + height / 2);
    await expect(page.getByRole("textbox", { name: "Particles N" })).not.toHaveValue("30");
    expect(await slideShown(page)).toBe(0);
    await dragLeft(600, 8);
    await expect.poll(() => slideShown(page)).toBe(1);
  });
});

/** Records each embed's time, and whether its picture has any marks, before the page goes back to the screen. */
function watchPrinting() {
  const describe = ({ shadowRoot }) => {
    const canvas = shadowRoot.querySelector("canvas");
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const colours = new Set(new Uint32Array(data.buffer)).size;
    return { moment: shadowRoot.querySelector(".moment").textContent, hasMarks: colours > 100 };
  };
  addEventListener("afterprint", () => {
    window.printed = [...document.querySelectorAll("particle-scope")].map(describe);
  });
}

for (const [name, html, query] of [
  ["reveal.js's print view", deck([1, 2, 3, 4].map((seed) => embed(seed))), "?print-pdf"],
  ["a deck", deck([1, 2, 3, 4].map((seed) => embed(seed))), ""],
  ["a long page", SCRIPT + [1, 2, 3, 4].map((seed) => embed(seed)).join(""), ""],
]) {
  test(`${name} prints every embed at the end of its run`, async ({ host, page }) => {
    await page.addInitScript(watchPrinting);
    await host(html, query);
    await expect(page.locator(".moment").first()).toContainText("t = ");
    await page.pdf({ preferCSSPageSize: true });
    const atTheEnd = { moment: expect.stringContaining("t = 19"), hasMarks: true };
    expect(await page.evaluate(() => window.printed)).toEqual(Array(4).fill(atTheEnd));
  });
}

test("forty embeds share a few workers", async ({ host, page }) => {
  let most = 0;
  page.on("worker", () => (most = Math.max(most, page.workers().length)));
  const embeds = Array.from({ length: 40 }, (_, seed) => embed(seed, "&t=end"));
  await host(`${SCRIPT}<style>particle-scope { position: absolute; top: 0 }</style>${embeds.join("")}`);
  await expect(page.locator(".stage[aria-busy=false]")).toHaveCount(40, { timeout: 100_000 });
  await expect(page.locator(".moment")).toHaveText(Array(40).fill(/t = 19/));
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect.poll(() => page.workers().length).toBeLessThanOrEqual(12);
  expect(most).toBeLessThan(40);
});

test("an embed stores nothing", async ({ host, page }) => {
  const element = '<particle-scope link="v=1&lesson=resampling"></particle-scope>';
  await host(`${SCRIPT}<iframe src="index.html#v=1" width="1250" height="640"></iframe>${element}`);
  const frame = page.frameLocator("iframe");
  await frame.getByRole("button", { name: "Light or dark" }).click();
  await frame.getByRole("combobox", { name: "Model", exact: true }).selectOption("Edit this model…");
  await retype(frame.getByRole("textbox", { name: "Transition", exact: true }), "Normal(x, 7)");
  await page.locator("particle-scope").scrollIntoViewIfNeeded();
  while (!(await page.getByRole("button", { name: "Next lesson" }).isVisible()))
    await page.getByRole("button", { name: /^(Next|Skip)$/ }).click();
  await page.reload();
  expect(await page.evaluate(async () => [localStorage.length, await indexedDB.databases()])).toEqual([
    0,
    [],
  ]);
});

const frameWith = (sandbox, source) =>
  `<iframe sandbox="${sandbox}" src="${source}" width="1250" height="700"></iframe>`;

test("a sandboxed frame says why the page or its scene does not load", async ({ host, page }) => {
  const fetching = `${SCRIPT}<particle-scope scene="2"></particle-scope>`;
  for (const [sandbox, source, advice] of [
    ["", "index.html", "add allow-scripts"],
    ["allow-scripts", "index.html", "Add allow-same-origin"],
    ["allow-scripts", "1", "Add allow-same-origin"],
  ]) {
    await host([frameWith(sandbox, source), fetching, "{}"]);
    await expect(page.frameLocator("iframe").locator("p", { hasText: advice })).toBeVisible();
  }
});

test("a sandboxed frame says why a download is blocked, and others say nothing", async ({ host, page }) => {
  const frame = page.frameLocator("iframe");
  const exportFrom = async (html) => {
    await host([html, `${SCRIPT}<particle-scope link="v=1&t=3"></particle-scope>`]);
    if (html.includes("index.html")) await frame.getByRole("button", { name: "Share" }).click();
    await frame.getByRole("button", { name: "Export" }).click();
    await frame.getByRole("button", { name: "JSON" }).click();
  };
  await exportFrom(frameWith("allow-scripts allow-same-origin", "index.html"));
  await expect(frame.getByRole("alert")).toContainText("No file was saved");
  await exportFrom(frameWith("allow-scripts", "1"));
  await expect(frame.getByRole("alert")).toContainText("If no file was saved");
  const download = page.waitForEvent("download");
  await exportFrom(frameWith("allow-scripts allow-same-origin allow-downloads", "index.html"));
  await download;
  await expect(frame.getByRole("alert")).toHaveCount(0);
});
