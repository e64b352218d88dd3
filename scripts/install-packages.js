// Installs the npm packages when they are missing or out of date.
// Plain JavaScript, because nothing that runs TypeScript is installed yet.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const stamp = "node_modules/.particlescope-lock";
const lock = readFileSync("package-lock.json", "utf8");

// npm hands its own flags down to scripts, as in `npm install -g .` and `npm pack --dry-run`. These undo them.
const flags = [
  "--include=dev",
  "--include=optional",
  "--ignore-scripts",
  "--global=false",
  "--location=project",
  "--dry-run=false",
  "--json=false",
  "--loglevel=error",
  "--no-audit",
  "--no-fund",
];

if (!existsSync(stamp) || readFileSync(stamp, "utf8") !== lock) {
  console.error("» Installing npm packages");
  const { status } = spawnSync(`npm ci ${flags.join(" ")}`, { stdio: ["ignore", 2, 2], shell: true });
  if (status !== 0) {
    console.error("\nFailed: npm ci");
    process.exit(status ?? 1);
  }
  writeFileSync(stamp, lock);
}
