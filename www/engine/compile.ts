const INLINE = "data:application/gzip;base64,";

/**
 * Decodes the address directly. Fetching it would need a Content-Security-Policy that allows connections to
 * `data:`.
 */
function unpack(base64: string): Response {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let place = 0; place < text.length; place++) bytes[place] = text.charCodeAt(place);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

/** Fetches a wasm file, which in a one-file build is gzipped into its own address. */
export async function download(address: string): Promise<ArrayBuffer> {
  const response = address.startsWith(INLINE) ? unpack(address.slice(INLINE.length)) : await fetch(address);
  if (!response.ok) throw new Error(`part of the program did not load (HTTP ${String(response.status)})`);
  return response.arrayBuffer();
}

export async function compile(address: string): Promise<WebAssembly.Module> {
  // Streaming compilation is not used, since it needs a MIME type that plain static hosts may not send.
  return WebAssembly.compile(await download(address));
}
