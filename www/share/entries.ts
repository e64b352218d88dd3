// What a history entry keeps besides its address. Safari allows a page 64 MB of it in all, and a long series takes
// several, so an entry that is left behind gives up its bulk to this page's memory where it can.

/** In characters. A longer stretch of JSON without a brace is a series. */
const BULKY = 4096;
/** The characters, of up to two bytes each, that may stay in the entries left behind. */
const MOST_LEFT_BEHIND = 12_000_000;
/** No browser keeps more entries for a tab. */
const MOST_REMEMBERED = 100;

export interface Entry {
  /** What did not fit in the fragment. */
  overflow: string | null;
  /** In its place, the same text with a number standing for each bulky part. */
  outline?: (string | number)[];
  /** If so, a heavy scene need not ask again on the way back. */
  hasRun: boolean;
}

function partsOf(text: string | null): string[] {
  return text?.split(/([{}])/) ?? [];
}

/** FNV-1a and the length. It depends on the text alone, so that an outline still means the same after Reload. */
function fingerprint(text: string): number {
  let hash = 0x811c9dc5;
  for (let place = 0; place < text.length; place++)
    hash = Math.imul(hash ^ text.charCodeAt(place), 0x01000193);
  return (text.length % 2 ** 20) * 2 ** 32 + (hash >>> 0);
}

export class Entries {
  /** By fingerprint, with the most lately used last. */
  readonly #bulk = new Map<number, string>();
  #leftBehind = 0;

  /** The entry's overflow, unless it has none or its bulk was lost in a reload. */
  read(entry: Entry | null): string | undefined {
    if (entry?.overflow) {
      this.#outline(entry.overflow);
      return entry.overflow;
    }
    const parts = entry?.outline?.map((part) => (typeof part === "string" ? part : this.#bulk.get(part)));
    return parts?.includes(undefined) ? undefined : parts?.join("");
  }

  /** What `entry` should become as `next` is put after it, if it should not stay as it is. */
  leave(entry: Entry | null, next: Entry): Entry | undefined {
    if (!entry?.overflow) return undefined;
    // After a reload, the way back leads through `next`, which brings its bulk to memory again.
    const carried = partsOf(next.overflow);
    const isCarriedOn = partsOf(entry.overflow).every(
      (part) => part.length < BULKY || carried.includes(part),
    );
    if (!isCarriedOn && this.#leftBehind + entry.overflow.length <= MOST_LEFT_BEHIND) {
      this.#leftBehind += entry.overflow.length;
      return undefined;
    }
    return { overflow: null, outline: this.#outline(entry.overflow), hasRun: entry.hasRun };
  }

  #outline(text: string): (string | number)[] {
    return partsOf(text).map((part) => {
      if (part.length < BULKY) return part;
      const key = fingerprint(part);
      this.#bulk.delete(key);
      this.#bulk.set(key, part);
      const [oldest = key] = this.#bulk.keys();
      if (this.#bulk.size > MOST_REMEMBERED) this.#bulk.delete(oldest);
      return key;
    });
  }
}
