// The opening page, the gallery, the glossary, and a stage on the page, on a projector and in a file.
import { expect } from "@playwright/test";
import { Lab, test, VIEWS } from "./support.ts";

const panelsOf = (page) =>
  page.locator("[data-panel]").evaluateAll((all) => all.map((element) => element.dataset.panel));

test("the bare address says what a filter does, plays, and leads into the course", async ({ lab, page }) => {
  await lab.visit("");
  await expect(page.getByText(/^A particle filter estimates/)).toBeInViewport({ ratio: 1 });
  await expect(page.getByRole("button", { name: "Pause" })).toBeVisible();
  await lab.press("Start here");
  await expect(page.locator(".lesson")).toContainText("1 of 12");
  expect(await panelsOf(page)).toEqual(["by-hand"]);
  await expect(lab.caption).not.toContainText("particle");
});

test("each view arrives playing, with one large picture and a few controls", async ({ lab, page }) => {
  await lab.visit("");
  // Your model has no playback, and gives half of the window to the editor.
  for (const view of VIEWS.toReversed().filter((view) => view !== "Your model")) {
    await lab.press("Go to end");
    await page.getByRole("tab", { name: view, exact: true }).click();
    await expect(page.getByRole("button", { name: "Pause" }), view).toBeVisible();
    await lab.idle();
    const { width, height } = await page.locator("[data-panel]").first().boundingBox();
    expect((width * height) / (1280 * 720), view).toBeGreaterThan(0.4);
    expect(await page.locator(".desk .control").count(), view).toBeLessThanOrEqual(4);
    const overflow = await page
      .locator(".shelf")
      .evaluate((element) => element.scrollHeight - element.clientHeight);
    expect(overflow, view).toBeLessThanOrEqual(1);
  }
});

test("the Add menu adds a panel or a layer, and the rest is a click away", async ({ lab, page }) => {
  await lab.visit("");
  await lab.press("Go to end");
  const before = await lab.picture("cloud");
  await lab.toggle("Particles");
  expect(await lab.picture("cloud")).not.toBe(before);
  await lab.toggle("ESS");
  await expect(page).toHaveURL(/stage\.panels=cloud,ess/);
  await page.reload();
  await lab.idle();
  expect(await panelsOf(page)).toEqual(["cloud", "ess"]);
  const { width, height } = await lab.panel("cloud").boundingBox();
  expect((width * height) / (1280 * 720)).toBeGreaterThan(0.4);

  const data = page.getByRole("combobox", { name: "Data", exact: true });
  await expect(data).toBeHidden();
  await lab.press("All settings");
  await expect(data).toBeVisible();
  await expect(page.getByRole("slider", { name: "Particles N" })).toHaveCount(1);
  await lab.press("Show everything");
  expect(await panelsOf(page)).toEqual(["cloud", "slice", "ess", "likelihood"]);
  await lab.press("Show less");
  await lab.panel("ess").hover();
  await page.getByRole("button", { name: "Remove this panel" }).last().click();
  await lab.idle();
  expect(await panelsOf(page)).toEqual(["cloud"]);
});

test("the gallery finds weight collapse, with a picture, and opens it", async ({ lab, page }) => {
  await lab.reduceMotion();
  await lab.visit("");
  await lab.press("Gallery");
  await expect(page.getByRole("heading", { name: "Figures from the papers" })).toBeAttached();
  await page.getByRole("searchbox").fill("Weight collapse");
  await expect(page.getByRole("button", { name: /Ten Eves/ })).toHaveCount(0);
  const card = page.getByRole("button", { name: /^The Nile without resampling/ });
  await expect.poll(() => card.locator("img").evaluate((image) => image.naturalWidth)).toBe(320);
  await card.click();
  await lab.idle();
  await expect(lab.caption).toContainText("Never resampled");
});

test("a term explains itself on hover and on focus", async ({ lab, page }) => {
  await lab.visit("");
  await lab.press("Go to end");
  const [term, tip] = [
    lab.caption.getByText("effective sample size", { exact: true }),
    page.getByRole("tooltip"),
  ];
  await term.hover();
  await expect(tip).toContainText("The effective sample size (ESS) is a rough estimate");
  await page.mouse.move(640, 20);
  await expect(tip).toBeHidden();
  await term.focus();
  await expect(tip).toBeInViewport({ ratio: 1 });
});

test("in Present, no text is under 18 px, and a lesson's is at least 20", async ({ lab, page }) => {
  await page.addInitScript(() => {
    const fillText = CanvasRenderingContext2D.prototype.fillText;
    window.sizes = [];
    CanvasRenderingContext2D.prototype.fillText = function (text, ...place) {
      window.sizes.push([text, Number(/([\d.]+)px/.exec(this.font)[1])]);
      fillText.call(this, text, ...place);
    };
  });
  for (const link of [
    "lesson=hidden-states&step=4",
    "lesson=allocation&step=2",
    "view=Resampling&method.particles=30",
  ]) {
    await lab.visit(`v=1&${link}&t=end`);
    if (await page.getByRole("button", { name: "Skip" }).isVisible()) await lab.press("Skip");
    await lab.press("Present");
    await page.evaluate(() => (window.sizes = []));
    await lab.key("ArrowLeft");
    await expect.poll(() => page.evaluate(() => window.sizes.length)).toBeGreaterThan(10);
    const small = await page.evaluate(() => {
      const size = (element) => parseFloat(getComputedStyle(element).fontSize);
      const hasWords = (element) =>
        [...element.childNodes].some((node) => node.nodeType === 3 && node.data.trim());
      const texts = [...document.querySelectorAll(".lab :not(sub, sup, .katex *)")]
        .filter((element) => element.checkVisibility() && hasWords(element))
        .filter((element) => size(element) < (element.closest(".prose") ? 20 : 18))
        .map((element) => element.textContent);
      // The pattern matches subscripts and superscripts, which may be smaller.
      return [
        ...texts,
        ...window.sizes.filter(([text, pixels]) => pixels < 18 && !/^(i|t|2|p,n)$/.test(text)),
      ];
    });
    expect(small, link).toEqual([]);
  }
});

test("the whole stage leaves as one SVG, and as a video that plays", async ({ lab, page }) => {
  await lab.visit("v=1&data.simulate.steps=4&stage.panels=cloud,ess,numbers&t=end");
  await lab.pick("Share", "Export");
  const words = await page.evaluate(
    (text) => new DOMParser().parseFromString(text, "image/svg+xml").documentElement.textContent,
    String(await lab.save("SVG")),
  );
  for (const part of ["particles", "Effective sample size", (await lab.row("Mean"))[0]])
    expect(words).toContain(part);
  const played = await page.evaluate(
    async (bytes) => {
      const video = Object.assign(document.createElement("video"), { muted: true, playbackRate: 8 });
      video.src = URL.createObjectURL(new Blob([new Uint8Array(bytes)]));
      await video.play();
      await new Promise((resolve) => video.addEventListener("ended", resolve));
      return [video.videoWidth, video.videoHeight, video.currentTime > 1];
    },
    [...(await lab.save("Video"))],
  );
  expect(played).toEqual([1280, 720, true]);
});

test("an embed takes a stage, and says what is wrong with a bad one", async ({ page, address }) => {
  await page.goto(`${address}embed.html`);
  await page.evaluate(() => {
    document.body.innerHTML = `<particle-scope scene="{}" stage='{"panels": ["step"]}'></particle-scope>`;
  });
  await expect(page.locator("[data-panel]")).toHaveAttribute("data-panel", "step");
  await page
    .locator("particle-scope")
    .evaluate((element) => element.setAttribute("stage", '{"panels": ["stop"]}'));
  await expect(page.getByRole("alert")).toContainText("stage.panels[0]");
});

test("on a phone the picture starts near the top, and a tap explains a term", async ({
  browser,
  address,
}) => {
  const page = await browser.newPage({
    viewport: { width: 360, height: 740 },
    hasTouch: true,
    isMobile: true,
  });
  const lab = new Lab(page, address);
  await lab.reduceMotion();
  await lab.visit("");
  for (const [role, name] of [...VIEWS.map((view) => ["tab", view]), ["button", "Start here"]]) {
    await page.getByRole(role, { name, exact: true }).tap();
    await lab.idle();
    expect((await page.locator("[data-panel]").first().boundingBox()).y, name).toBeLessThan(260);
  }
  await lab.visit("v=1&t=3");
  await lab.caption.getByText("likelihood", { exact: true }).tap();
  await expect(page.getByRole("tooltip")).toContainText("how well a state explains an observation");
});
