import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const mayNotImport = (files, folders, ...more) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      {
        patterns: [
          {
            regex: `(^|/)(${folders.join('|')})(/|$)`,
            message: 'Imports point one way: see docs/architecture.md.',
          },
          ...more,
        ],
      },
    ],
  },
});

// Each may import those before it, and the types in services.ts.
const WEB = ['http', 'cookies', 'pages', 'fragments', 'trip', 'guards', 'routes'];

export default defineConfig(
  { ignores: ['dist', 'coverage', 'reports', '.stryker-tmp', 'src/browser/built.ts'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { curly: ['error', 'multi-line'] } },
  {
    files: ['src/**/*.ts', 'example-app/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      'no-restricted-properties': [
        'error',
        {
          object: 'URL',
          property: 'canParse',
          message: 'Use URL.parse. On Node 20, canParse comes to misread accents.',
        },
      ],
      // `return next()` is how Express code leaves early.
      '@typescript-eslint/no-confusing-void-expression': 'off',
    },
  },
  { files: ['test/**/*.ts', 'jest.config.ts'], extends: [tseslint.configs.recommended] },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  { files: ['test/**/*.js'], languageOptions: { sourceType: 'commonjs' } },
  {
    files: ['example-app/public/*.js'],
    languageOptions: { globals: { ...globals.browser, luminateSso: 'readonly' } },
  },
  mayNotImport(['src/*.ts', 'src/options/**', 'src/web/**'], ['testing', 'cli']),
  WEB.map((folder, index) =>
    mayNotImport(
      [`src/web/${folder}/**`],
      [...WEB.slice(index + 1), 'handle-requests', 'testing', 'cli'],
      { regex: '^\\.\\./services$', allowTypeImports: true },
    ),
  ),
  mayNotImport(['src/session/**'], ['express', 'web', 'testing', 'cli']),
  mayNotImport(['src/luminate/**'], ['express', 'web', 'session', 'store', 'testing', 'cli']),
  mayNotImport(
    ['src/store/**', 'src/io/**', 'src/languages/**', 'src/browser/**'],
    ['express', 'web', 'session', 'luminate', 'testing', 'cli'],
  ),
  mayNotImport(['src/testing/**'], ['web', 'session', 'store', 'luminate', 'cli']),
);
