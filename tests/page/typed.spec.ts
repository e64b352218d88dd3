// The user's own model: the editor, and reading its series and covariates from a file.
import { expect } from "@playwright/test";
import { writeFileSync } from "node:fs";
import { cli, engine, expectShown, fieldOf, retype, test } from "./support.ts";

const CART = {
  name: "custom",
  initial: "position ~ Normal(0, 1); speed = 0",
  transition: "speed ~ Normal(speed + 0.5*push, 0.2)\nposition = position + speed",
  observation: "gps ~ Normal(position, 2); wheel ~ Normal(speed, 0.5)",
};
const CART_FILE = "Wheel,force,GPS\n0.1,0,0.3\n0.7,1,NA\n0.9,1,1.8\n";
const CART_DATA = {
  values: [
    [0.3, 0.1],
    [null, 0.7],
    [1.8, 0.9],
  ],
  inputs: { push: [0, 1, 1] },
};

test("a model is edited as it runs, and an error leaves the last good one running", async ({ lab, page }) => {
  await lab.visitExample("Filter", "Growth: linearised");
  await lab.choose("Model", "Edit this model…");
  const [transition, observation] = ["Transition", "Observation"].map((name) => fieldOf(page, name));
  await expect(transition).toHaveText(/^Normal\(x\/2 \+ 25/);
  await retype(transition, "Normal(a*x + sin(t), s)");
  await retype(observation, "Poisson(exp(x))");
  await lab.type(/^a$/, 0.5);
  await lab.type(/^s$/, 0.4);
  await expect(page.locator(".line .katex").nth(2)).toContainText("Poisson");
  await lab.press("Go to end");
  const model = {
    name: "custom",
    initial: "Normal(0, sqrt(2))",
    transition: "Normal(0.5*x + sin(t), 0.4)",
    observation: "Poisson(exp(x))",
  };
  const { runs, exact } = engine({ model, data: { simulate: { steps: 15 } }, method: { particles: 30 } });
  (await lab.row("Log marginal likelihood")).forEach((shown, place) =>
    expectShown(shown, [runs[0], exact][place].logLikelihood),
  );

  const picture = await lab.picture("cloud");
  await retype(transition, "Normal(a*x + , s)");
  await expect(page.getByRole("alert")).toContainText("must come here");
  await expect(transition.locator(".error")).toHaveText(",");
  await lab.idle();
  expect(await lab.picture("cloud")).toBe(picture);
  await lab.type(/^s$/, 0.3);
  await expect(transition).toHaveText("Normal(a*x + , s)");
  await retype(transition, "Normal(0.5*x, s)");
  await retype(transition, "Normal(a*x, s)");
  await expect(fieldOf(page, "a")).toHaveValue("0.5");

  for (const [view, panel] of [
    ["Genealogy", "tree"],
    ["Variance", "terms"],
    ["Multilevel", "levels"],
  ]) {
    await lab.view(view);
    await expect(lab.panel(panel)).toBeVisible();
    await expect(observation).toHaveText("Poisson(exp(x))");
  }
});

test("the editor is fetched when wanted, completes a name, and mends a habit", async ({ lab, page }) => {
  await lab.visitNile();
  const hasEditor = () =>
    page.evaluate(() => performance.getEntries().some(({ name }) => name.includes("/box-")));
  expect(await hasEditor()).toBe(false);
  await lab.choose("Model", "Edit this model…");
  const transition = fieldOf(page, "Transition");
  await retype(transition, "x <- rnorm(1, x, s^2)");
  expect(await hasEditor()).toBe(true);
  await lab.press("Write ~ Normal(");
  await expect(page.locator(".editor")).toContainText("looks like a variance");
  await lab.press("Write s");
  await expect(transition).toHaveText("x ~ Normal(x, s)");

  await retype(transition, "");
  await transition.pressSequentially("x ~ Lapl");
  await page.getByRole("option", { name: /^Laplace/ }).click();
  await page.keyboard.type("x");
  await expect(transition).toHaveText("x ~ Laplace(x, scale)");
  await expect(fieldOf(page, "scale")).toHaveValue("1");
});

test("a file's columns go to a model's series and covariates, on the page as on the command line", async ({
  lab,
  page,
}) => {
  await lab.visitNile();
  await lab.choose("Model", "Edit this model…");
  for (const name of ["Initial", "Transition", "Observation"])
    await retype(fieldOf(page, name), CART[name.toLowerCase()]);
  await lab.drop("cart.csv", CART_FILE);
  await page.getByText("Take a parameter from a column").click();
  await lab.choose("Covariate push", "force");
  await expect(page.getByRole("dialog").getByRole("columnheader", { name: "push" })).toBeVisible();
  await lab.press("Use this data");
  await lab.press("Go to end");
  const expected = engine({ model: CART, data: CART_DATA });
  expectShown((await lab.row("Log marginal likelihood"))[1], expected.exact.logLikelihood);

  const path = test.info().outputPath("cart.csv");
  writeFileSync(path, CART_FILE);
  expect(engine({ model: CART }, "--data", path, "--input", "push=force")).toEqual(expected);
  const { status, stderr } = cli(["run", "-", "--data", path], JSON.stringify({ model: CART }));
  expect(status).toBe(2);
  expect(stderr).toMatch(/"push", which line 1 of the transition reads.*--input NAME=COLUMN/);
});

test("a template says why it has no exact answer, as its result does", async ({ lab, page }) => {
  await lab.visitExample("Filter", "Influenza at a boarding school");
  await lab.pick("Share", "Link or file");
  const { noExact } = engine(JSON.parse(await lab.save("Save scene")));
  await expect(page.locator(".no-exact")).toHaveText(noExact);
});

test("text with a fault in it survives a look at another view", async ({ lab, page }) => {
  await lab.visitNile();
  await lab.choose("Model", "Edit this model…");
  const transition = fieldOf(page, "Transition");
  await retype(transition, "Normal(0.5*x, sd.x)");
  await expect(page.getByRole("alert")).toContainText("cannot contain a dot");
  for (const view of ["Multilevel", "Filter"]) await lab.view(view);
  await expect(transition).toHaveText("Normal(0.5*x, sd.x)");
  await lab.press("Write _");
  await expect(fieldOf(page, "sdx")).toBeVisible();
});

test("a covariate typed after its file was read is offered its column", async ({ lab, page }) => {
  await lab.visitNile();
  await lab.drop("weeks.csv", "cases,Temp\n3,0.5\n4,0.7\n9,1.5\n");
  await page.getByRole("combobox", { name: "Values" }).selectOption({ label: "cases" });
  await lab.press("Use this data");
  await lab.choose("Model", "Edit this model…");
  await retype(fieldOf(page, "Observation"), "cases ~ Poisson(exp(temp + 0.001*x))");
  await expect(page.locator(".editor")).toContainText("held constant");
  await lab.press("Done");
  await lab.press("Read the columns from the file…");
  await lab.press("Use this data");
  await expect(fieldOf(page, "temp")).toHaveCount(0);
  await expect(page.getByText("held constant")).toHaveCount(0);
});

test("a column with a unit is offered to a covariate or a series that is typed later", async ({
  lab,
  page,
}) => {
  await lab.visitNile();
  await lab.drop("river.csv", "month,Rain (mm),level\n2020-01,4,900\n2020-02,3,907\n2020-03,7,977\n");
  await page.getByRole("combobox", { name: "Values" }).selectOption({ label: "level" });
  await lab.press("Use this data");
  await lab.choose("Model", "Edit this model…");
  const editor = page.locator(".editor");
  await retype(fieldOf(page, "Transition"), "Normal(x + rain, 10)");
  await expect(editor).toContainText(
    "These names are held constant, although your file has columns for them: rain.",
  );
  await retype(fieldOf(page, "Transition"), "Normal(x, 10)");
  await retype(fieldOf(page, "Observation"), "rain ~ Normal(x, 10)");
  await expect(editor).toContainText(
    "These series show other data, although your file has columns for them: rain.",
  );
  await lab.press("Read the columns from the file…");
  await lab.press("Use this data");
  await lab.press("Go to end");
  await expect(lab.caption).toContainText("rain = 7");
  await expect(editor).not.toContainText("show other data");
});

test("a file's uneven dates become the model's times, on the page as on the command line", async ({
  lab,
  page,
}) => {
  const file = "date,depth\n2024-02-26,0.2\n2024-03-04,0.9\n2024-04-01,3.1\n";
  const model = {
    name: "custom",
    initial: "Normal(0, 1)",
    transition: "Normal(x, sqrt(dt))",
    observation: "Normal(x, 1)",
  };
  const timeUnit = "weeks from 2024-02-26";
  const inWeeks = engine({ model, data: { values: [0.2, 0.9, 3.1], times: [0, 1, 5], timeUnit } });

  await lab.visit(
    `v=2&view=Filter&stage=everything&${new URLSearchParams({ model: JSON.stringify(model) })}`,
  );
  await lab.drop("dives.csv", file);
  await expect(page.getByRole("checkbox", { name: /own times/ })).toBeChecked();
  await lab.choose("Unit of time", "weeks");
  await expect(page.getByRole("dialog")).toContainText("Read as 3 steps");
  await lab.press("Use this data");
  await lab.press("Go to end");
  expectShown((await lab.row("Log marginal likelihood"))[1], inWeeks.exact.logLikelihood);

  const path = test.info().outputPath("dives.csv");
  writeFileSync(path, file);
  expect(engine({ model }, "--data", path, "--time-unit", "weeks")).toEqual(inWeeks);
  expect(engine({ model }, "--data", path).scene.data.times).toEqual([0, 7, 35]);
});
