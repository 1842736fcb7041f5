import { finished, type Readable } from 'node:stream';

/** Reads a whole stream, or stops at `limit` bytes with `undefined` and leaves it open. */
export async function readUpTo(stream: Readable, limit: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream.iterator({ destroyOnReturn: false })) {
    const bytes = Buffer.from(chunk as Uint8Array);
    size += bytes.length;
    if (size > limit) return undefined;
    chunks.push(bytes);
  }
  return Buffer.concat(chunks);
}

/** Reads and drops a stream until it ends, fails or passes either limit. */
export function discard(stream: Readable, limit: { bytes: number; ms: number }): Promise<void> {
  return new Promise((resolve) => {
    let size = 0;
    const count = ({ length }: Buffer) => (size += length) > limit.bytes && stop();
    const timer = setTimeout(stop, limit.ms);
    const stopWatching = finished(stream, { writable: false }, stop);
    stream.on('data', count).resume();

    function stop() {
      clearTimeout(timer);
      stopWatching();
      stream.off('data', count);
      resolve();
    }
  });
}
