// The user's own data.
import { expect } from "@playwright/test";
import { readFileSync, writeFileSync } from "node:fs";
import { cli, engine, expectShown, NILE, test } from "./support.ts";

const WORKBOOK = "crates/reader/tests/files/flows.xlsx";
const NILE_TEXT = readFileSync("crates/models/src/datasets/nile.csv", "utf8");
const NILE_ROWS = NILE_TEXT.trim()
  .split("\n")
  .slice(1)
  .map((row) => row.split(","));

const dialogOf = (page) => page.getByRole("dialog", { name: "Your own data" });

function paste(page, text) {
  return page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

async function expectRunOn(lab, values, model = NILE.model) {
  await lab.press("Use this data");
  await lab.press("Go to end");
  expectShown(
    (await lab.row("Log marginal likelihood"))[0],
    engine({ model, data: { values }, method: { particles: 200 } }).runs[0].logLikelihood,
  );
}

test("a dropped file in UTF-16, with decimal commas and newest first, gives the clean file's run", async ({
  lab,
  page,
}) => {
  await lab.visitNile();
  const rows = NILE_ROWS.toReversed().map(([year, flow]) => `${year};${flow},0`);
  await lab.drop(
    "nil.csv",
    Buffer.from(["\ufeffAbfluss des Nils", "Jahr;Höhe", ...rows, ";"].join("\r\n"), "utf16le"),
  );
  await expect(dialogOf(page)).toContainText("Read as 100 steps, none missing");
  await expect(dialogOf(page)).toContainText("newest first");
  await expectRunOn(
    lab,
    NILE_ROWS.map(([, flow]) => Number(flow)),
  );
  await expect(lab.moment).toContainText("(1970)");
});

test("a chosen workbook is read as the command line reads it", async ({ lab, page }) => {
  await lab.visitNile();
  await lab.choose("Data", "Your own data…");
  await dialogOf(page).getByLabel("Choose a file…").setInputFiles(WORKBOOK);
  await expect(dialogOf(page)).toContainText("Read as 5 steps, 2 missing");
  const { values } = engine({}, "--data", WORKBOOK).scene.data;
  expect(values).toEqual([1120.5, null, 963, null, 1.234]);
  await expectRunOn(lab, values);
});

test("pasted cells ask what is ambiguous, and take a column and a transform", async ({ lab, page }) => {
  await lab.visitNile();
  await paste(
    page,
    "day\topen\tclose\n2024-01-02\t1,234\t1,100\n2024-01-03\t1,250\t1,210\n2024-01-04\t1,300\t1,331\n",
  );
  await expect(dialogOf(page).getByRole("alert")).toContainText("Several columns hold values");
  await expect(page.getByRole("button", { name: "Use this data" })).toBeDisabled();
  await lab.choose("Values", "close");
  await expect(dialogOf(page).getByRole("alert")).toContainText('"1,100" in row 2, column "close"');
  await lab.press("1,234 means 1234");
  await expect(dialogOf(page)).toContainText("Read as 3 steps");
  await lab.choose("Transform", "Differences");
  await expect(dialogOf(page)).toContainText("Read as 2 steps");
  await expectRunOn(lab, [110, 121]);
  const path = test.info().outputPath("prices.csv");
  writeFileSync(path, "year;close\n2021;1,100\n2022;1,210\n");
  expect(cli(["run", "-", "--data", path], "{}").stderr).toContain("Use --decimal point or --decimal comma.");
  expect(
    engine({}, "--data", path, "--decimal", "point", "--transform", "differences").scene.data.values,
  ).toEqual([110]);
});

test("a planar model takes two columns", async ({ lab, page }) => {
  await lab.visitExample("Filter", "Tracking by position");
  await paste(page, "a,b,c\n0.1,9,0.3\n1.2,9.5,0.4\n2.5,7,NA\n");
  await lab.choose("Values 1", "a");
  await lab.choose("Values 2", "c");
  await expect(dialogOf(page)).toContainText("2.5, missing");
  await lab.press("Use this data");
  await lab.press("Go to end");
  expectShown(
    (await lab.row("Log marginal likelihood"))[1],
    engine({
      model: { name: "tracking" },
      data: {
        values: [
          [0.1, 0.3],
          [1.2, 0.4],
          [2.5, null],
        ],
      },
    }).exact.logLikelihood,
  );
});

test("a bad cell is named, and the scene stays as it was", async ({ lab, page }) => {
  await lab.visitNile();
  const picture = await lab.picture("cloud");
  await lab.drop("bad.csv", "year,flow\n1871,1\n1872,high\n1873,2\n");
  await expect(dialogOf(page).getByRole("alert")).toContainText('"high" in row 3, column "flow"');
  await lab.press("Close");
  expect(await lab.picture("cloud")).toBe(picture);
});

test("a column's name stays text", async ({ lab, page }) => {
  await lab.visitNile();
  const name = "<img src=x onerror=alert(1)>";
  await lab.drop("names.csv", `when,${name}\n<b>one</b>,900\n<i>two</i>,950\n`);
  await expect(dialogOf(page).getByRole("columnheader", { name })).toBeVisible();
  await lab.press("Use this data");
  await lab.press("Go to end");
  await expect(page.getByRole("combobox", { name: "Data" }).locator(":checked")).toHaveText(name);
  await expect(lab.moment).toContainText("<i>two</i>");
  await expect(page.locator("img[src=x], b, i")).toHaveCount(0);
});

test("a file of 20 MB is read off the page's thread, and a larger one is refused", async ({ lab, page }) => {
  await lab.visitNile();
  const path = test.info().outputPath("large.csv");
  const rows = Array.from(
    { length: 100_000 },
    (_, step) => `${step},${900 + (step % 97)}.5,${"note ".repeat(39)}`,
  );
  const text = ["step,flow,remark", ...rows].join("\n").padEnd(20 * 1024 * 1024, "\n");
  await lab.choose("Data", "Your own data…");
  writeFileSync(path, `${text}\n`);
  await dialogOf(page).getByLabel("Choose a file…").setInputFiles(path);
  await expect(dialogOf(page).getByRole("alert")).toContainText("larger than 20 MB");
  writeFileSync(path, text);
  await dialogOf(page).getByLabel("Choose a file…").setInputFiles(path);
  // The page can show this status only while its main thread is free.
  await expect(dialogOf(page).getByRole("status")).toHaveText("Reading…");
  await expect(dialogOf(page)).toContainText("Read as 100,000 steps");
  await lab.press("Use this data");
  await lab.press("Go to end");
  await expect(lab.moment).toContainText("t = 99999");
});

test("data far from the model's scale is noticed, fitted, and carried to every view", async ({
  lab,
  page,
}) => {
  await lab.reduceMotion();
  await lab.visitExample("Filter", "An outlier and a gap");
  await lab.drop("nile.csv", NILE_TEXT);
  await lab.press("Use this data");
  await expect(page.locator(".misfit")).toContainText("Your data is near 890");
  await lab.press("Fit the parameters");
  await lab.press("Use these estimates");
  await lab.view("Filter");
  await expect(page.locator(".misfit")).toHaveCount(0);
  await lab.press("Go to end");
  // The published fit of a random walk has −641.6, with a far vaguer start.
  expect(Number((await lab.row("Log marginal likelihood"))[1].replace("−", "-"))).toBeGreaterThan(-641.6);
  for (const view of ["Resampling", "Genealogy", "Variance", "Multilevel", "Parameters"]) {
    await lab.view(view);
    await expect(page.getByRole("combobox", { name: "Data" }).locator(":checked")).toHaveText("flow");
  }
});

test("own data opens in Parameters on the finished fit, and a third unknown has its picture", async ({
  lab,
  page,
}) => {
  await lab.visitNile();
  await lab.press("Show less");
  await lab.drop("short.csv", NILE_TEXT.split("\n").slice(0, 21).join("\n"));
  await lab.press("Use this data");
  await lab.scrub(4);
  await lab.view("Parameters");
  await expect(lab.moment).toContainText("iteration 3,200");
  await expect(page.locator(".notice")).toContainText("on your model and data");
  await page.getByRole("checkbox", { name: /^Noise sd.*is unknown/ }).check();
  await expect(page.locator(".notice")).toHaveCount(0);
  await lab.toggle("Third posterior");
  await expect(lab.panel("third-marginal")).toBeVisible();
});
