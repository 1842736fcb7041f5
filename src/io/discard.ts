import { finished, type Readable } from 'node:stream';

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
