// Finds or installs the browsers that the tests drive.
import { installDebianPackages, isDebian } from "./debian.ts";
import { findProgram, TaskError } from "./shell.ts";

export interface Browser {
  chromium: string;
  driver: string;
}

export const QUIET_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

function findBrowser(): Browser | undefined {
  const chromium = process.env["CHROMIUM"] ?? findProgram(["chromium", "chromium-browser", "google-chrome"]);
  const driver = process.env["CHROMEDRIVER"] ?? findProgram(["chromedriver"]);
  return chromium !== undefined && driver !== undefined ? { chromium, driver } : undefined;
}

export function ensureBrowser(): Browser {
  if (findBrowser() === undefined && isDebian) {
    installDebianPackages(["chromium", "chromium-driver"], "Testing in a browser");
  }
  const browser = findBrowser();
  if (browser) return browser;
  throw new TaskError(
    "The tests need Chromium and chromedriver: put them on PATH, or name them in CHROMIUM and CHROMEDRIVER.",
  );
}

export function ensureFirefox(): string {
  const find = (): string | undefined => process.env["FIREFOX"] ?? findProgram(["firefox-esr", "firefox"]);
  if (find() === undefined && isDebian) installDebianPackages(["firefox-esr"], "Testing in Firefox");
  const firefox = find();
  if (firefox !== undefined) return firefox;
  throw new TaskError("The tests need Firefox: put it on PATH, or name it in FIREFOX.");
}
