import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterTest } from './cleanup';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'luminate-sso-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

/** Takes the content of each file by its path in the folder. */
export function folderWith(files) {
  const folder = scratchFolder();
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), content);
  }
  return folder;
}

export function scratchFile(content) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}
