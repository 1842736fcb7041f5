import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterTest } from './cleanup';

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'luminate-sso-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}

export function scratchFile(content) {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}
