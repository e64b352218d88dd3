// Draws each example's large picture for the gallery. With names, it draws only those that contain one.
import { mkdirSync, writeFileSync } from "node:fs";
import { withBrowser } from "./bench/browser.ts";

const FOLDER = "www/gallery/thumbnails";
// The offline file holds every thumbnail, and must stay under 5 MB.
const [WIDTH, HEIGHT] = [320, 180];

/** Returns the first panel as a small WebP data URL. This function runs in the page. */
function shrink({ width, height }: { width: number; height: number }): string {
  const small = Object.assign(document.createElement("canvas"), { width, height });
  const [context, large] = [
    small.getContext("2d"),
    document.querySelector<HTMLCanvasElement>(".stage canvas"),
  ];
  if (!context || !large) throw new Error("there is no picture");
  context.imageSmoothingQuality = "high";
  context.drawImage(large, 0, 0, width, height);
  return small.toDataURL("image/webp", 0.4);
}

export async function makeThumbnails(wanted: string[]): Promise<void> {
  mkdirSync(FOLDER, { recursive: true });
  await withBrowser(async (visit) => {
    const driver = await visit();
    const { page } = driver;
    // Enlarged in this window, a picture is 16:9, and its type is large enough to shrink.
    await page.setViewportSize({ width: 1000, height: 608 });
    await page.addStyleTag({ content: ".stage { width: 700px; height: 397px }" });
    const names = await driver.examples();
    for (const name of names.filter(
      (name) => wanted.length === 0 || wanted.some((part) => name.includes(part)),
    )) {
      await page.getByRole("button", { name: "Gallery" }).click();
      await page.locator(`[data-example="${name}"]`).click();
      await driver.idle();
      for (const key of ["End", "1"]) await page.keyboard.press(key);
      await page.mouse.move(0, 0);
      await driver.idle();
      const address = await page.evaluate(shrink, { width: WIDTH, height: HEIGHT });
      writeFileSync(`${FOLDER}/${name}.webp`, Buffer.from(address.replace(/^.*,/, ""), "base64"));
    }
  });
}
