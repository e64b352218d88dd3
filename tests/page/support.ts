// Drives the built page through its real controls, and runs the built command line for comparison.
import { test as base, expect } from "@playwright/test";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";

export const CLI = "dist/node/cli.js";
export const VIEWS = [
  "Filter",
  "Resampling",
  "Genealogy",
  "Smoothing",
  "Variance",
  "Multilevel",
  "Parameters",
  "Sampling",
  "Your model",
];
export const NILE = {
  model: { rho: 1, stateSd: 38.328840316, obsSd: 122.87798826, initialSd: 3162.2776602 },
  data: { builtin: "nile" },
};

/** The Nile example as a link of version 1. The link has no stage, so the page shows all its panels and controls. */
export const NILE_LINK = `v=1&view=Filter&${Object.entries(NILE.model)
  .map(([name, value]) => `model.${name}=${value}`)
  .join("&")}&data.builtin=nile&method.particles=200&example=The+Nile`;

export const fieldOf = (page, name) => page.getByRole("textbox", { name, exact: true });

/**
 * Replaces the text of a model's field with the keyboard. Playwright's `fill` selects the text without telling
 * CodeMirror, and a redraw at that moment restores the old selection.
 */
export async function retype(field, text) {
  await field.press("ControlOrMeta+a");
  await (text ? field.page().keyboard.insertText(text) : field.press("Delete"));
}

/** Returns a link to an example, paused at its end and with all controls shown. The default is the view's first. */
function exampleLink(view, title) {
  const examples = JSON.parse(
    readFileSync(`src/views/${view.toLowerCase().replace(" ", "_")}/examples.json`, "utf8"),
  );
  const example = title === undefined ? examples[0] : examples.find((example) => example.title === title);
  const { scene, options, pinned } = example;
  const fields = Object.entries({ view, example: example.title, ...scene, options, pinned })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => [name, JSON.stringify(value)]);
  return `v=2&${new URLSearchParams(fields)}&stage=everything&t=end`;
}

export function cli(args, input = "") {
  return spawnSync(process.execPath, [CLI, ...args], { input, encoding: "utf8", maxBuffer: 1 << 28 });
}

export function engine(scene, ...args) {
  const { stdout, stderr, status } = cli(["run", "-", ...args], JSON.stringify(scene));
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Checks that `text` is `value`, rounded to as many decimals as it has. */
export function expectShown(text, value) {
  const digits = text.replace("−", "-").replaceAll(",", "");
  expect(digits).toBe(value.toFixed(digits.split(".")[1]?.length ?? 0));
}

export class Lab {
  constructor(page, address) {
    this.page = page;
    this.address = address;
    this.moment = page.locator(".moment");
    this.caption = page.locator(".caption");
  }

  /** Loads the page afresh at this fragment. */
  async visit(fragment) {
    if (this.page.url() !== "about:blank") await this.page.goto("about:blank");
    await this.page.goto(`${this.address}#${fragment}`);
    await this.idle();
  }

  /** Loads the Nile example, paused at its end, because a playing picture keeps a core busy. */
  visitNile() {
    return this.visit(`${NILE_LINK}&t=end`);
  }

  visitExample(view, title) {
    return this.visit(exampleLink(view, title));
  }

  /** From now on, each view and example opens paused at its end. */
  reduceMotion() {
    return this.page.emulateMedia({ reducedMotion: "reduce" });
  }

  async key(key) {
    await this.page.keyboard.press(key);
    await this.idle();
  }

  /** Presses a button that saves a file, and returns the file's bytes. */
  async save(name) {
    const [download] = await Promise.all([
      this.page.waitForEvent("download"),
      this.page.getByText(name, { exact: true }).click(),
    ]);
    return readFileSync(await download.path());
  }

  numbers() {
    return this.page.locator(".notes").innerText();
  }

  /** Returns the names of the panels whose pixels all have one colour. */
  blankPanels() {
    return this.page.locator(".stage canvas:visible").evaluateAll((canvases) =>
      canvases
        .filter((canvas) => {
          const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
          return new Uint32Array(data.buffer).every((pixel, _, pixels) => pixel === pixels[0]);
        })
        .map((canvas) => canvas.dataset.panel),
    );
  }

  async idle() {
    await this.page.locator(".stage[aria-busy=false]").waitFor({ state: "attached" });
  }

  async view(name) {
    await this.page.getByRole("tab", { name, exact: true }).click();
    await this.idle();
  }

  async press(name) {
    await this.page.getByRole("button", { name, exact: true }).click();
    await this.idle();
  }

  /** Chooses an item in one of the top bar's menus. */
  async pick(menu, item) {
    await this.page.getByRole("button", { name: menu, exact: true }).click();
    await this.press(item);
  }

  /** Adds or removes a layer or a panel with the Add menu, and closes the menu. */
  async toggle(name) {
    await this.press("Add");
    await this.page
      .getByRole("group", { name: "Add menu" })
      .getByRole("checkbox", { name, exact: true })
      .click();
    await this.key("Escape");
  }

  async choose(name, label) {
    await this.page.getByRole("combobox", { name, exact: true }).selectOption({ label });
    await this.idle();
  }

  async enter(name, value) {
    const box = this.page.getByRole("textbox", { name });
    await box.fill(String(value));
    await box.press("Enter");
  }

  async type(name, value) {
    await this.enter(name, value);
    await this.idle();
  }

  async drop(name, contents) {
    const dataTransfer = await this.page.evaluateHandle(
      ([name, bytes]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(bytes)], name));
        return transfer;
      },
      [name, [...Buffer.from(contents)]],
    );
    await this.page.locator(".stage").dispatchEvent("drop", { dataTransfer });
  }

  /** Sets the time slider. Each step has three positions: move, weight and resample. */
  async scrub(position) {
    await this.page.getByRole("slider", { name: "Time", exact: true }).fill(String(position));
    await this.idle();
  }

  row(label) {
    const heading = this.page.locator("th").getByText(label, { exact: true });
    return this.page.locator(".notes tr", { has: heading }).locator("td").allInnerTexts();
  }

  panel(name) {
    return this.page.locator(`canvas[data-panel=${name}]`).last();
  }

  picture(name) {
    return this.panel(name).evaluate((canvas) => canvas.toDataURL());
  }

  /** Moves the pointer down a panel, at the fraction `across` of its width, until the tooltip matches. */
  async find(name, across, pattern) {
    const { x, y, width, height } = await this.panel(name).boundingBox();
    for (let down = 30; down < height; down += 6) {
      const place = { x: x + across * width, y: y + down };
      await this.page.mouse.move(place.x, place.y);
      await this.idle();
      const tip = await this.page.locator(".tip").evaluate((tip) => (tip.hidden ? "" : tip.textContent));
      if (pattern.test(tip)) return { ...place, tip };
    }
    throw new Error(`nothing in ${name} matches ${pattern}`);
  }
}

export const test = base.extend({
  address: [
    // eslint-disable-next-line no-empty-pattern -- Playwright requires the pattern.
    async ({}, use) => {
      const server = spawn(process.execPath, [CLI, "--port", "0"]);
      const [line] = await once(server.stdout, "data");
      await use(/http\S+/.exec(line)[0]);
      server.kill();
    },
    { scope: "worker" },
  ],
  /** A blank page that each test loads for itself. The test fails if the page throws or contacts another host. */
  lab: async ({ page, address }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on(
      "request",
      (request) =>
        /^(blob:|data:|about:)/.test(request.url()) ||
        request.url().startsWith(address) ||
        faults.push(request.url()),
    );
    await use(new Lab(page, address));
    expect(faults).toEqual([]);
    await expect(page.locator("body")).not.toContainText(/NaN|Infinity|undefined/);
  },
});
