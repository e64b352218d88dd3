// Connects the workers that share one job. Their messages go directly to each other, so a busy page does not delay them.

/** A port to each member of the team, by rank. A member has none to itself. */
export type Ports = (MessagePort | undefined)[];

export function connect(size: number): Ports[] {
  const members = Array.from({ length: size }, (): Ports => Array.from({ length: size }));
  members.forEach((ports, rank) => {
    for (const [offset, others] of members.slice(rank + 1).entries()) {
      const { port1, port2 } = new MessageChannel();
      [ports[rank + 1 + offset], others[rank]] = [port1, port2];
    }
  });
  return members;
}

/** Sends a message to every other member, and resolves to all the members' messages in order of rank. */
export type Exchange = (own: Uint8Array) => Promise<Uint8Array[]>;

export function exchangeThrough(ports: Ports): Exchange {
  // A stream keeps the message of a member that is one exchange ahead.
  const inboxes = ports.map(
    (port) =>
      port &&
      new ReadableStream<Uint8Array>({
        start: (queue) => (port.onmessage = ({ data }: MessageEvent<Uint8Array>) => queue.enqueue(data)),
      }).getReader(),
  );
  return (own) => {
    for (const port of ports) port?.postMessage(own);
    return Promise.all(inboxes.map(async (inbox) => (await inbox?.read())?.value ?? own));
  };
}
