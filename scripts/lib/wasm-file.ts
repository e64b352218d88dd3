// Finds and replaces the function bodies in a wasm file. Every other section stays byte for byte as it is.

const HEADER_BYTES = 8;
const CUSTOM_SECTION = 0;
const CODE_SECTION = 10;

/** A range of bytes, from `start` up to but excluding `end`. */
export interface Span {
  start: number;
  end: number;
}

export interface Replacement extends Span {
  bytes: Uint8Array;
}

/** Encodes a number that is not negative as LEB128. The five bytes are valid as a signed or an unsigned number. */
export function encodeNumber(value: number): number[] {
  return [0, 7, 14, 21, 28].map((shift) => ((value >>> shift) & 127) | (shift < 28 ? 128 : 0));
}

export class Reader {
  readonly #bytes: Buffer;
  place: number;

  constructor(bytes: Buffer, place: number) {
    this.#bytes = bytes;
    this.place = place;
  }

  /** Reads an unsigned LEB128 number. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.#bytes.readUInt8(this.place++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Skips a length and that many bytes, and returns the span of both. */
  sized(): Span {
    const start = this.place;
    const length = this.number();
    this.place += length;
    return { start, end: this.place };
  }
}

export interface Code {
  /** The span of the section's length, and that length. */
  length: Span & { value: number };
  /** Each body's span includes its length. */
  bodies: Span[];
}

export function findCode(wasm: Buffer): Code {
  const reader = new Reader(wasm, HEADER_BYTES);
  while (reader.number() !== CODE_SECTION) reader.sized();
  const start = reader.place;
  const value = reader.number();
  const length = { start, end: reader.place, value };
  return { length, bodies: Array.from({ length: reader.number() }, () => reader.sized()) };
}

/** Returns the replacement that corrects the section's length after these bodies have been replaced. */
export function resizing({ length }: Code, bodies: Replacement[]): Replacement {
  const growth = bodies.reduce((total, { start, end, bytes }) => total + bytes.length - (end - start), 0);
  return { ...length, bytes: Uint8Array.from(encodeNumber(length.value + growth)) };
}

/** The replacements must be in order. */
export function replace(wasm: Buffer, replacements: Replacement[]): Buffer {
  const pieces = replacements.flatMap(({ start, bytes }, index) => [
    wasm.subarray(replacements[index - 1]?.end ?? 0, start),
    bytes,
  ]);
  return Buffer.concat([...pieces, wasm.subarray(replacements.at(-1)?.end)]);
}

export function withLength(...pieces: Uint8Array[]): Buffer {
  const contents = Buffer.concat(pieces);
  return Buffer.concat([Uint8Array.from(encodeNumber(contents.length)), contents]);
}

/** Returns a wasm file that holds only these named sections. It takes its header from `wasm`. */
export function customSections(wasm: Buffer, sections: Record<string, Uint8Array>): Buffer {
  const encoded = Object.entries(sections).flatMap(([name, bytes]) => [
    Uint8Array.of(CUSTOM_SECTION),
    withLength(withLength(Buffer.from(name)), bytes),
  ]);
  return Buffer.concat([wasm.subarray(0, HEADER_BYTES), ...encoded]);
}
