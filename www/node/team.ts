// Connects the threads that share one run, so that they can exchange messages without returning to the event loop.
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";

export interface Membership {
  rank: number;
  /** A port to each other member, by rank. */
  ports: (MessagePort | undefined)[];
  /** The number of times that any member has sent its messages. A member waits for it to change. */
  sent: Int32Array;
}

export function formTeam(size: number): Membership[] {
  const sent = new Int32Array(new SharedArrayBuffer(4));
  const members = Array.from({ length: size }, (_, rank): Membership => ({
    rank,
    sent,
    ports: Array.from({ length: size }),
  }));
  for (const first of members) {
    for (const second of members.slice(first.rank + 1)) {
      const { port1, port2 } = new MessageChannel();
      [first.ports[second.rank], second.ports[first.rank]] = [port1, port2];
    }
  }
  return members;
}

/** Sends `own` to every other member, and returns all the members' messages in order of rank. */
export function exchange({ ports, sent }: Membership, own: Uint8Array): Uint8Array[] {
  for (const port of ports) port?.postMessage(own);
  Atomics.add(sent, 0, 1);
  Atomics.notify(sent, 0);
  return ports.map((port) => {
    if (!port) return own;
    for (;;) {
      const seen = Atomics.load(sent, 0);
      const received = receiveMessageOnPort(port);
      if (received) return received.message as Uint8Array;
      Atomics.wait(sent, 0, seen);
    }
  });
}
