// Photographs the example's login page, for the README. Set CHROMIUM if that is not in /usr/bin.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from 'playwright-core';

const PORT = process.env.PORT ?? '3000';
const command = ['-r', 'ts-node/register', 'example-app/server.ts'];
const example = spawn(process.execPath, command, {
  env: { PORT },
  stdio: ['ignore', 'pipe', 'inherit'],
});
const isListening = once(example.stdout, 'readable');
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? '/usr/bin/chromium',
});
try {
  await isListening;
  const page = await browser.newPage({
    viewport: { width: 480, height: 760 },
    deviceScaleFactor: 1.5,
  });
  await page.goto(`http://localhost:${PORT}/auth/password`);
  await page.screenshot({ path: 'docs/login-page.png', fullPage: true });
} finally {
  example.kill();
  await browser.close();
}
