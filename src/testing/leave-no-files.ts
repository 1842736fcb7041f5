import { rmSync } from 'node:fs';
import { defaultFolder, simulatorsHere } from '../io/default-place';

/**
 * Every simulator has another URL, so the default stores of its apps would pile up. Apps in this
 * process now keep theirs in memory, and the folder of any others is deleted when this process ends.
 */
export function leaveNoFiles(url: string): void {
  const simulators = simulatorsHere();
  if (simulators.size === 0) process.once('exit', deleteFolders);
  simulators.set(url, {});
}

function deleteFolders(): void {
  for (const url of simulatorsHere().keys()) {
    try {
      rmSync(defaultFolder(url), { recursive: true, force: true });
    } catch {
      // A folder that cannot be deleted must not turn a test run that has passed into a failure.
    }
  }
}
