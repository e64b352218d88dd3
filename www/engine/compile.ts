/** Fetches a wasm file, which in a one-file build is gzipped into its own address. */
export async function compile(address: string): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`part of the program did not load (HTTP ${String(response.status)})`);
  const body = address.startsWith("data:application/gzip")
    ? response.body?.pipeThrough(new DecompressionStream("gzip"))
    : response.body;
  // Not streamed, since that needs a MIME type that plain static hosts may not send.
  return WebAssembly.compile(await new Response(body).arrayBuffer());
}
