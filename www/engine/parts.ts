// The engine is downloaded in two parts, which scripts/lib/split.ts makes. The first part is a wasm file in which every
// function that the opening example does not need is a trap. The rest has the edits that restore the whole file.

/** The one control beside the opening picture that the first part does not serve. */
export const NEEDS_WHOLE_ENGINE = "model.name";

export function joinParts(first: ArrayBuffer, rest: WebAssembly.Module): Uint8Array<ArrayBuffer> {
  const section = (name: string): ArrayBuffer =>
    WebAssembly.Module.customSections(rest, name)[0] as ArrayBuffer;
  // Each edit is three counts of bytes: to keep from the first part, to drop from it, and to take from the rest.
  const edits = JSON.parse(new TextDecoder().decode(section("edits"))) as number[];
  const [original, missing] = [new Uint8Array(first), new Uint8Array(section("bytes"))];
  const whole = new Uint8Array(original.length + missing.length);
  let [inFirst, inRest, length] = [0, 0, 0];
  const append = (bytes: Uint8Array): void => {
    whole.set(bytes, length);
    length += bytes.length;
  };
  for (let edit = 0; edit < edits.length; edit += 3) {
    const [kept = 0, dropped = 0, taken = 0] = edits.slice(edit, edit + 3);
    append(original.subarray(inFirst, inFirst + kept));
    append(missing.subarray(inRest, inRest + taken));
    inFirst += kept + dropped;
    inRest += taken;
  }
  append(original.subarray(inFirst));
  return whole.subarray(0, length);
}
