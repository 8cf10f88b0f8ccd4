import js from '@eslint/js';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

// Which file may import which is for build/imports/ to check. The rules here are about Node's and Electron's modules.
const forbid = (files, ...patterns) => ({
  files,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});
const system = {
  regex: '^(node:)?(fs|child_process|worker_threads|net|http|https|os)(/|$)',
  message: 'Only core/io and core/cli touch the disk or start a process, and only core/kernels a thread.',
};

export default defineConfig(
  { ignores: ['dist/', 'release/', 'test-output/'] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] },
  },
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
  { ...forbid(['core/**'], system), ignores: ['core/{kernels,io,cli}/**'] },
  forbid(['renderer/**'], {
    regex: '^node:|^electron$',
    message: 'The page reaches the system through the API alone.',
  }),
  {
    files: ['renderer/**/*.svelte'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'SvelteAttribute[key.name="type"] :matches(SvelteLiteral, Literal)[value="number"]',
          message: "Use NumberField. The browser's own field drops a decimal comma, so that 1,2 becomes 12.",
        },
      ],
    },
  },
);
