// The npm scripts. Each task installs whatever it needs.
import { benchCounts } from "./bench/counts.ts";
import { benchThreads } from "./bench/threads.ts";
import { benchEngine } from "./bench/engine.ts";
import { benchExamples } from "./bench/examples.ts";
import { benchMethods } from "./bench/methods.ts";
import { benchMultilevel } from "./bench/multilevel.ts";
import { benchPage } from "./bench/page.ts";
import { benchPapers } from "./bench/papers.ts";
import { makeStills } from "./book/stills.ts";
import { makeFigureFonts } from "./figure-fonts.ts";
import { bundle } from "./lib/build.ts";
import {
  buildPackage,
  format,
  lint,
  testBook,
  testBuild,
  testEngine,
  testPackage,
  testWasm,
} from "./lib/checks.ts";
import { buildEngine } from "./lib/engine.ts";
import { ensurePython } from "./lib/python.ts";
import { run, TaskError } from "./lib/shell.ts";
import { makeThumbnails } from "./thumbnails.ts";

const [name = "", ...given] = process.argv.slice(2);
const profile = given.includes("--quick") ? "quick" : "shipped";
const needsAllBrowsers = given.includes("--all-browsers");
const args = given.filter((arg) => !["--quick", "--all-browsers"].includes(arg));

let building: Promise<void> | undefined;

/** Builds dist/ once, however many suites need it. */
function build(): Promise<void> {
  return (building ??= buildEngine(profile).then(() => bundle(profile, name === "start" || name === "test")));
}

const suites: Record<string, (filters: string[]) => void | Promise<void>> = {
  book: testBook,
  engine: testEngine,
  wasm: (filters) => testWasm(profile, filters),
  python: async (filters) => {
    await build();
    buildPackage();
    testPackage(filters);
  },
  page: async (filters) => {
    await build();
    // notebook.spec.ts runs JupyterLab with the package.
    buildPackage();
    process.env["PARTICLESCOPE_TEST_PYTHON"] = ensurePython();
    await testBuild(filters, needsAllBrowsers);
  },
};

const benchmarks: Record<string, () => Promise<void>> = {
  engine: benchEngine,
  counts: benchCounts,
  threads: benchThreads,
  methods: benchMethods,
  page: benchPage,
  examples: benchExamples,
  multilevel: benchMultilevel,
  papers: benchPapers,
};

const tasks: Record<string, () => void | Promise<void>> = {
  build,
  start: async () => {
    await build();
    run(process.execPath, ["dist/node/cli.js", ...args]);
  },
  test: async () => {
    const [only, ...filters] = args;
    // The suites take turns, because a browser test can time out while the native tests use every core.
    for (const suite of only === undefined ? Object.keys(suites) : [only]) await pick(suites, suite)(filters);
  },
  bench: async () => {
    await build();
    for (const benchmark of args.length > 0 ? args : Object.keys(benchmarks))
      await pick(benchmarks, benchmark)();
  },
  thumbnails: async () => {
    await build();
    await makeThumbnails(args);
  },
  stills: async () => {
    await build();
    await makeStills(args);
    await bundle(profile);
  },
  fonts: makeFigureFonts,
  lint: async () => {
    // The type checker reads the engine's generated bindings.
    await buildEngine(profile);
    lint();
  },
  format: () => format("write"),
};

function pick<Choice>(choices: Record<string, Choice>, key: string): Choice {
  const choice = choices[key];
  if (choice === undefined) throw new TaskError(`"${key}" is not one of: ${Object.keys(choices).join(", ")}`);
  return choice;
}

try {
  await pick(tasks, name)();
} catch (error) {
  if (!(error instanceof TaskError)) throw error;
  console.error(`\n${error.message}`);
  process.exitCode = 1;
}
