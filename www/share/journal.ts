// Writes to the browser's history at a pace that Safari allows, and keeps what it refuses until it will take it.
import { Entries, type Entry } from "./entries.ts";

/** Safari throws after 100 calls in 30 s. A burst of 40 and then one in 600 ms come to 90. */
const BURST = 40;
const CALL_MS = 600;
/** A drag or the playhead leaves this many calls unspent, so that the next change has its entry at once. */
const RESERVE = 20;
/** A new entry may take a second call, to lighten the one before it. */
const CALLS_FOR_NEW = 2;
const RETRY_MS = 2000;
/** Past this the oldest gives way, so that the address is never far behind the picture. */
const MOST_WAITING = 8;

export interface Writing {
  address: string;
  entry: Entry;
  /** If not, it takes the place of the current entry. */
  isNew: boolean;
}

export class Journal {
  readonly #entries = new Entries();
  readonly #onRefusal: (isRefused: boolean) => void;
  #waiting: Writing[] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;
  /** When the calls made so far will have been paid for, at `CALL_MS` each. */
  #paidUp = 0;
  #isRefused = false;

  /** `onRefusal` hears when the browser starts to refuse, and when it stops. */
  constructor(onRefusal: (isRefused: boolean) => void) {
    this.#onRefusal = onRefusal;
  }

  /** What the current entry holds besides its address. */
  read(): { overflow: string | undefined; hasRun: boolean } {
    const entry = history.state as Entry | null;
    return { overflow: this.#entries.read(entry), hasRun: entry?.hasRun ?? false };
  }

  write(writing: Writing): void {
    const replaced = writing.isNew ? undefined : this.#waiting.pop();
    this.#waiting.push({ ...writing, isNew: replaced?.isNew ?? writing.isNew });
    this.#waiting = this.#waiting.slice(-MOST_WAITING);
    this.#drain();
  }

  /** For when the user has gone to another entry, which what is waiting must not overwrite. */
  abandon(): void {
    this.#waiting = [];
  }

  #drain(): void {
    clearTimeout(this.#timer);
    const [next] = this.#waiting;
    if (!next) return;
    const needed = this.#waiting.some(({ isNew }) => isNew) ? CALLS_FOR_NEW : RESERVE;
    const wait = this.#paidUp - performance.now() - (BURST - needed) * CALL_MS;
    if (wait <= 0 && this.#settle(next)) {
      this.#waiting.shift();
      this.#drain();
    } else this.#timer = setTimeout(() => this.#drain(), wait > 0 ? wait : RETRY_MS);
  }

  /** Returns whether it is done with. */
  #settle(writing: Writing): boolean {
    try {
      if (writing.isNew) this.#push(writing);
      else this.#call("replaceState", writing.entry, writing.address);
      this.#setRefused(false);
      return true;
    } catch (error) {
      this.#setRefused(true);
      // Waiting makes no room, so one that is too large must not hold up those after it.
      return this.#waiting.length > 1 && error instanceof Error && error.name === "QuotaExceededError";
    }
  }

  #push({ entry, address }: Writing): void {
    const current = history.state as Entry | null;
    const lighter = this.#entries.leave(current, entry);
    if (lighter) this.#call("replaceState", lighter);
    try {
      this.#call("pushState", entry, address);
    } catch (error) {
      // Reload needs the current entry whole.
      if (lighter) this.#call("replaceState", current);
      throw error;
    }
  }

  #call(method: "pushState" | "replaceState", entry: Entry | null, address = location.href): void {
    history[method](entry, "", address);
    this.#paidUp = Math.max(this.#paidUp, performance.now()) + CALL_MS;
  }

  #setRefused(isRefused: boolean): void {
    if (isRefused !== this.#isRefused) this.#onRefusal(isRefused);
    this.#isRefused = isRefused;
  }
}
