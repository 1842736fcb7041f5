// Turns each script in src/browser into a string, which no bundler of the server can alter.
import { writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const SCRIPTS = {
  BRIDGE: 'bridge',
  CLIENT: 'client',
  KEEP_FRAGMENT: 'keep-fragment',
  LOGIN_PAGE: 'login-page',
  NOTICE: 'notice',
  RELAY: 'relay',
  UNSENT_FORM: 'unsent-form',
};

const constants = Object.entries(SCRIPTS).map(([name, file]) => {
  const { outputFiles } = buildSync({
    entryPoints: [`src/browser/${file}.ts`],
    bundle: true,
    minify: true,
    target: 'es2020',
    write: false,
  });
  return `export const ${name}: string = ${JSON.stringify(outputFiles[0].text.trim())};\n`;
});
writeFileSync('src/browser/built.ts', `// Written by npm run build.\n${constants.join('')}`);
