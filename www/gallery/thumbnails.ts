// Each example's picture, by its name. `npm run thumbnails` makes them. This is fetched when the gallery first opens.
const FILES = import.meta.glob<string>("./thumbnails/*.webp", {
  eager: true,
  query: "?inline",
  import: "default",
});

export function thumbnailOf(name: string): string | undefined {
  return FILES[`./thumbnails/${name}.webp`];
}
