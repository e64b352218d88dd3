// Saved work: resuming, naming and deleting, two tabs, and a browser that refuses to store.
import { expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { fieldOf, Lab, retype, test } from "./support.ts";

const offerIn = (page) => page.getByRole("region", { name: "Your last work" });
const listButton = (page) => page.getByRole("button", { name: "Your work", includeHidden: true });
const entriesIn = (page) => page.getByRole("dialog", { name: "Your work" }).getByRole("listitem");
const chosenData = (page) => page.getByRole("combobox", { name: "Data", exact: true }).locator(":checked");

async function openTab(context, address) {
  const lab = new Lab(await context.newPage());
  await lab.page.goto(address);
  await lab.idle();
  return lab;
}

async function importSeries(lab, name, text) {
  await lab.drop(`${name}.csv`, `${name}\n${text}\n`);
  await lab.press("Use this data");
}

async function savedScene(lab) {
  await lab.pick("Share", "Link or file");
  const scene = JSON.parse(await lab.save("Save scene"));
  await lab.key("Escape");
  return scene;
}

/** Returns every value in one IndexedDB object store. */
function stored(page, store) {
  return page.evaluate(async (store) => {
    const result = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open("particlescope-work"));
    const values = await result(database.transaction(store).objectStore(store).getAll());
    database.close();
    return values;
  }, store);
}

const expectStored = (page, text) =>
  expect.poll(async () => JSON.stringify(await stored(page, "contents")).includes(text)).toBe(true);

test("a model, a series and half-typed text outlast the tab", async ({ context, address }) => {
  const lab = await openTab(context, `${address}#v=1`);
  const { page } = lab;
  await importSeries(lab, "tides", "1.5\nNA\n2.5");
  await lab.choose("Model", "Edit this model…");
  await retype(fieldOf(page, "Transition"), "Laplace(0.25*x, 2)");
  await lab.idle();
  const scene = await savedScene(lab);
  await retype(fieldOf(page, "Observation"), "Normal(x, ");
  await Promise.all([page.waitForEvent("close"), page.close({ runBeforeUnload: true })]);

  const first = await openTab(context, address);
  await expect(offerIn(first.page)).toContainText("Laplace(0.25*x, 2), on tides");
  // A bookmark of the first page has the first example in its address.
  await expect(first.page).toHaveURL(/#v=/);
  const next = await openTab(context, first.page.url());
  await next.press("Resume");
  await expect(fieldOf(next.page, "Observation")).toHaveText("Normal(x, ");
  await expect(next.page.getByText("The last valid model is still running.")).toBeVisible();
  expect(await savedScene(next)).toEqual(scene);
  expect(await stored(next.page, "summaries")).toHaveLength(1);
});

test.describe("a first visit", () => {
  test("shows nothing of it, and moving a slider brings no offer", async ({ lab, page }) => {
    await lab.visit("");
    await lab.view("Genealogy");
    await lab.press("Start here");
    await page.getByRole("button", { name: /^(Next|Skip)$/ }).click();
    await lab.press("Leave the lesson");
    await lab.visit("");
    expect(await stored(page, "summaries")).toEqual([]);
    await expect(listButton(page)).toHaveCount(0);

    await lab.type("Particles N", 77);
    await expect(listButton(page)).toBeAttached();
    await lab.visit("");
    await expect(listButton(page)).toBeAttached();
    await expect(offerIn(page)).toHaveCount(0);
  });
});

test("entries are named, reused, deleted and brought back", async ({ lab, page }) => {
  await lab.visitNile();
  await importSeries(lab, "tides", "1\n2");
  await importSeries(lab, "winds", "3\n4\n5");
  await lab.pick("Share", "Your work");
  await expect(entriesIn(page)).toHaveText([/winds/, /tides/]);
  await entriesIn(page).first().getByRole("textbox").fill("<b>Storm</b>");
  await page.keyboard.press("Enter");
  await expect(entriesIn(page).first()).toHaveAccessibleName("<b>Storm</b>");
  await entriesIn(page).last().getByRole("button", { name: "Delete" }).click();
  await expect(entriesIn(page)).toHaveCount(1);
  await lab.press("Undo");
  await expect(entriesIn(page)).toHaveCount(2);
  await lab.key("Escape");

  for (const count of [31, 32]) await lab.type("Particles N", count);
  await lab.pick("Share", "Your work");
  await expect(entriesIn(page)).toHaveText([/Storm<\/b> \(changed\).*N = 32/s, /Storm.*N = 200/s, /tides/]);
  await entriesIn(page).last().getByRole("button", { name: "Use its data" }).click();
  await expect(chosenData(page)).toContainText("tides");
  await expect(fieldOf(page, "Particles N")).toHaveValue("32");
});

test("two tabs that change the same entry keep both changes", async ({ lab, page, context, address }) => {
  await lab.visitNile();
  await importSeries(lab, "tides", "1\n2");
  await expectStored(page, "tides");
  const other = await openTab(context, address);
  await other.press("Resume");
  await lab.type("Particles N", 111);
  await other.type("Particles N", 222);
  await other.pick("Share", "Your work");
  await expect(entriesIn(other.page)).toHaveText([/N = (111|222)/, /N = (111|222)/]);
  await lab.type("Particles N", 333);
  await expect(entriesIn(other.page)).toHaveText([/N = 333/, /N = 222/]);
});

test("100,000 rows come back whole", async ({ lab, page, context, address }) => {
  await lab.visitNile();
  await lab.type("Particles N", 2);
  await page.locator(".stage").evaluate((stage) => {
    const rows = Array.from({ length: 100_000 }, (_, step) => 900 + Math.sin(step));
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([`level\n${rows.join("\n")}`], "long.csv"));
    stage.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  });
  await page.getByRole("button", { name: "Use this data" }).click();
  await expect.poll(async () => (await stored(page, "summaries"))[0]?.title).toContain("100,000 steps");
  const scene = await savedScene(lab);
  await expect(page).toHaveURL(/too-large/);

  // A bookmark has the address, but not the data that was too large for it.
  const next = await openTab(context, address + new URL(page.url()).hash);
  await next.press("Resume");
  await expect(chosenData(next.page)).toContainText("level");
  expect(JSON.stringify(await savedScene(next)) === JSON.stringify(scene)).toBe(true);
});

test("Reload keeps a column that the editor has set aside, and the entry", async ({ lab, page }) => {
  await lab.visitNile();
  const model = { name: "custom", transition: "Normal(x + push, 1)" };
  const data = { values: [1, 2, 3], inputs: { push: [0, 0.5, 7] } };
  await lab.drop("scene.json", JSON.stringify({ model, data }));
  await lab.press("Edit the model");
  await retype(fieldOf(page, "Transition"), "Normal(x, 1)");
  await retype(fieldOf(page, "Transition"), "Normal(x + ");
  await expect.poll(() => page.url()).toContain("z=");
  await expectStored(page, "Normal(x + ");
  await page.reload();
  await expect(fieldOf(page, "Transition")).toHaveText("Normal(x + ");
  await retype(fieldOf(page, "Transition"), "Normal(x + 2*push, 1)");
  expect((await savedScene(lab)).data).toEqual(data);
  await expectStored(page, "2%2Apush");
  expect((await stored(page, "summaries")).filter(({ isAuthored }) => isAuthored)).toHaveLength(1);
});

test("a formula that is half typed comes back", async ({ lab, page }) => {
  await lab.visit("v=1&method.name=importance");
  await fieldOf(page, "Log density").fill("-abs(x");
  await expectStored(page, "-abs(x");
  await lab.visit("");
  await lab.press("Resume");
  await expect(fieldOf(page, "Log density")).toHaveValue("-abs(x");
});

const REFUSALS = {
  "does not let this site store data": () =>
    Object.defineProperty(window, "indexedDB", {
      get: () => {
        throw new DOMException("Access is denied.", "SecurityError");
      },
    }),
  "storage for this site is full": () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("No room.", "QuotaExceededError");
    };
  },
};

for (const [cause, refuse] of Object.entries(REFUSALS)) {
  test(`a browser that ${cause} is reported, and leaving asks first`, async ({ lab, page }) => {
    await page.addInitScript(refuse);
    await lab.visit("v=1");
    await lab.type("Particles N", 50);
    await expect(page.getByRole("alert")).toHaveCount(0);
    await importSeries(lab, "tides", "1\n2");
    await expect(page.getByRole("alert")).toContainText(cause);
    const [question] = await Promise.all([
      page.waitForEvent("dialog"),
      page.close({ runBeforeUnload: true }),
    ]);
    expect(question.type()).toBe("beforeunload");
    await question.dismiss();
  });
}

test("work that was saved in format 1 opens whole", async ({ lab, page }) => {
  await lab.visitNile();
  const saved = JSON.parse(readFileSync("tests/reference/saved-work-format-1.json", "utf8"));
  await page.evaluate(async ({ summary, contents }) => {
    const opening = indexedDB.open("particlescope-work");
    await new Promise((resolve) => (opening.onsuccess = resolve));
    const transaction = opening.result.transaction(["summaries", "contents"], "readwrite");
    transaction.objectStore("summaries").put(summary);
    transaction.objectStore("contents").put(contents, summary.id);
    await new Promise((resolve) => (transaction.oncomplete = resolve));
  }, saved);
  await lab.visit("");
  await lab.press("Resume");
  await expect(fieldOf(page, "Transition")).toHaveText("Normal(a*x + ");
  await retype(fieldOf(page, "Transition"), "Normal(a*x + push, 1)");
  await lab.view("Parameters");
  const { data, method } = await savedScene(lab);
  expect(data).toEqual({ values: [1, null, 3], name: "tides", inputs: { push: [0, 0.5, 7] } });
  expect([method.iterations, method.priors]).toEqual([123, { a: { uniform: [0.25, 0.75] } }]);
});

test("a model that cannot use the user's data says so", async ({ lab, page }) => {
  await lab.visitNile();
  await importSeries(lab, "tides", "1\n2");
  await lab.choose("Model", "Target in a plane");
  await expect(page.getByRole("alert")).toContainText("This model cannot use your data, tides");
});
