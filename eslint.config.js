import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of `core`, lowest first. Each may import those before it. See docs/architecture.md. */
const LAYERS = [
  'kernels',
  'solve',
  'image',
  'formats',
  'maths',
  'fieldmap',
  'mask',
  'coils',
  'shim',
  'simulate',
  'report',
  'io',
  'pipeline',
  'cli',
];

const forbid = (files, ...patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});
const frontEnds = { regex: '(^|/)(electron|renderer)(/|$)', message: 'core knows nothing of the window.' };
const system = {
  regex: '^(node:)?(fs|child_process|worker_threads|net|http|https|os)(/|$)',
  message: 'Only core/io and core/cli touch the disk or start a process, and only core/kernels a thread.',
};
const above = (index) => ({
  regex: `^(\\.\\./)+(${[...LAYERS.slice(index + 1), 'index\\.ts'].join('|')})(/|$)`,
  message: `Imports point down: ${LAYERS.toReversed().join(' > ')}.`,
});

export default defineConfig(
  { ignores: ['dist/', 'release/', 'test-output/'] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['renderer/**', 'test/e2e/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['{core,electron,renderer,build}/**/*.{ts,svelte}'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  {
    files: ['{core,electron,build}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unsafe-argument': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': [
        'error',
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  forbid(['core/*.ts'], frontEnds, system),
  LAYERS.map((layer, index) =>
    forbid(
      [`core/${layer}/**`],
      frontEnds,
      above(index),
      ...(['kernels', 'io', 'cli'].includes(layer) ? [] : [system]),
    ),
  ),
  forbid(['electron/**'], { regex: '(^|/)renderer/', message: 'The main process never imports the page.' }),
  forbid(
    ['renderer/**'],
    { regex: '^[./]+core/|^node:|^electron$', message: 'The page reaches core through the API alone.' },
    { regex: '(^|/)electron/', allowTypeImports: true, message: 'The page imports API types only.' },
  ),
);
