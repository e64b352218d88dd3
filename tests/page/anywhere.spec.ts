// The page as one offline file, under a sub-path, and embedded in another page.
import { expect } from "@playwright/test";
import { once } from "node:events";
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { engine, expectShown, Lab, NILE, test, VIEWS } from "./support.ts";

test("the downloaded file does everything with the network off", async ({ lab: hosted, browser }) => {
  await hosted.visitNile();
  await hosted.pick("Share", "Link or file");
  const path = test.info().outputPath("particlescope.html");
  writeFileSync(path, await hosted.save("Download the page"));
  expect.soft(statSync(path).size).toBeLessThan(5e6);

  const page = await (await browser.newContext({ offline: true })).newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("requestfailed", (request) => faults.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  const lab = new Lab(page);
  await lab.idle();
  await lab.press("Gallery");
  await expect
    .poll(() =>
      page
        .locator(".gallery img")
        .first()
        .evaluate((image) => image.naturalWidth),
    )
    .toBe(320);
  await lab.key("Escape");
  await lab.press("Show everything");
  await lab.press("Go to end");
  expectShown(
    (await lab.row("Log marginal likelihood"))[0],
    engine({ ...NILE, method: { particles: 200 } }).runs[0].logLikelihood,
  );
  await expect(page).toHaveURL(/#v=2.*t=99/);
  await expect(page.locator(".equations .katex")).toHaveCount(3);
  await lab.pick("Share", "Export");
  expect(JSON.parse(await lab.save("JSON")).runs).toHaveLength(1);
  await lab.key("Escape");
  await lab.reduceMotion();
  for (const view of VIEWS.slice(1)) {
    await lab.view(view);
    expect(await lab.numbers(), view).toMatch(/\d/);
    expect(await lab.blankPanels(), view).toEqual([]);
  }
  await lab.drop("mine.csv", "y\n1\n2\n");
  await expect(page.getByRole("button", { name: "Use this data" })).toBeEnabled();
  expect(faults).toEqual([]);
});

test("dist/ works from a sub-path of a host that knows only a few file types", async ({ page }) => {
  const TYPES = { html: "text/html", js: "text/javascript", css: "text/css" };
  const server = createServer(({ url }, response) => {
    const name = /^\/deep\/er\/(.*)/.exec(url)?.[1];
    if (name === undefined) return response.writeHead(404).end();
    const file = `dist/${name || "index.html"}`;
    response
      .writeHead(200, { "content-type": TYPES[file.split(".").at(-1)] ?? "application/octet-stream" })
      .end(readFileSync(file));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  await page.goto(`http://127.0.0.1:${server.address().port}/deep/er/#v=1&method.particles=77&t=5`);
  await expect(page.locator(".caption")).toContainText("out of 77.");
  await expect(page.locator(".equations .katex")).toHaveCount(3);
  server.close();
});

test("two embeds share a page, each with its own keys, style and clock", async ({ page, address }) => {
  await page.setViewportSize({ width: 1280, height: 600 });
  await page.goto(`${address}embed.html`);
  await page.addStyleTag({
    content: "html { font-size: 40px } button, p { color: red !important; letter-spacing: 1em }",
  });
  await page.evaluate(() => document.addEventListener("keydown", ({ key }) => (document.title = key)));
  const elements = await page.locator("particle-scope").all();
  const [first, second] = elements.map((element) => new Lab(element));

  await elements[0].scrollIntoViewIfNeeded();
  await expect(first.moment).toContainText(/t = \d/);
  await expect(elements[1].locator("canvas")).toHaveCount(0);
  await expect(elements[0].getByRole("button", { name: "New seed" })).toHaveCSS("font-size", "13px");
  await expect(elements[0].getByRole("button", { name: "New seed" })).toHaveCSS("color", "rgb(28, 34, 48)");
  await elements[0].getByRole("combobox", { name: "Speed" }).selectOption("4");

  await elements[1].evaluate((element) => element.scrollIntoView());
  await expect(second.moment).toContainText(/t = \d/);
  const left = await first.moment.innerText();
  await second.caption.click();
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowLeft");
  await expect(second.moment).toContainText("t = 59 · move");
  await expect(elements[0].getByRole("button", { name: "Pause" })).toBeAttached();
  expect(await first.moment.innerText()).toBe(left);
  expect(await page.title()).toBe("Particlescope in your own page");

  await first.type("Particles N", 150);
  await first.press("Go to end");
  await first.press("Show everything");
  const scene = { ...JSON.parse(await elements[0].getAttribute("scene")), method: { particles: 150 } };
  await expect(elements[0].locator(".notes")).toContainText(
    engine(scene).runs[0].logLikelihood.toFixed(2).slice(1),
  );
  expect(page.url()).toBe(`${address}embed.html`);

  await elements[0].evaluate((element) => element.setAttribute("scene", '{"seed": -1}'));
  await expect(elements[0].getByRole("alert")).toContainText("seed must be");
  await page.evaluate(() => document.querySelector("main").remove());
  await expect.poll(() => page.workers().length).toBe(0);
});
