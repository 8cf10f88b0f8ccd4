import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { circlesIn } from '../../build/imports/circles.ts';
import { importGraph } from '../../build/imports/graph.ts';
import { layerFaultsIn } from '../../build/imports/layers.ts';
import { scratch } from '../support/folders.ts';
import { ROOT } from '../support/needs.ts';

function projectOf(files) {
  const root = scratch();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return root;
}

const graphOf = (files) => importGraph(projectOf(files));

test.each([
  "import type { A } from './a.ts';",
  "export type * from './a.ts';",
  "type A = import('./a.ts').A;",
  "const load = () => import('./a.ts');",
  "import './a.ts';",
])('a circle is found that closes with %s', (line) => {
  const graph = graphOf({ 'core/io/a.ts': "import type { B } from './b.ts';", 'core/io/b.ts': line });
  expect(circlesIn(graph)).toEqual([expect.stringContaining('core/io/a.ts > core/io/b.ts > core/io/a.ts')]);
});

test.each([
  `<script lang="ts">import type { A } from './a.ts';</script>`,
  `<script module lang="ts">export type { A } from './a.ts';</script>`,
  `<p>It's here.</p>{#await import('./a.ts')}…{/await}`,
])('a circle is found through the component %s', (component) => {
  const graph = graphOf({ 'renderer/a.ts': "import B from './B.svelte';", 'renderer/B.svelte': component });
  expect(circlesIn(graph)).toHaveLength(1);
});

test('two ways to one file are no circle, and neither is an import in a comment', () => {
  const graph = graphOf({
    'build/a.ts': "import './b.ts'; import './c.ts';",
    'build/b.ts': "import './c.ts';",
    'build/c.ts': "// import './a.ts';",
  });
  expect(circlesIn(graph)).toEqual([]);
});

test.each([
  ['electron/store/a.ts', "import type { B } from '../jobs/b.ts';", /point down/],
  ['electron/contract/a.ts', "await import('../store/b.ts');", /point down/],
  ['electron/routes/a.ts', "import type { B } from '../application.ts';", /point down/],
  ['electron/shell/a.ts', "import '../main.ts';", /point down/],
  ['electron/jobs/a.ts', "import type { B } from '../contract/index.ts';", /door/],
  ['electron/loose.ts', '', /no layer/],
  ['electron/main.ts', "import '../renderer/main.ts';", /knows nothing/],
  ['core/image/a.ts', "import type { B } from '../shim/b.ts';", /point down/],
  ['core/lists.ts', "import '../core/image/b.ts';", /point down/],
  ['core/cli/a.ts', "import '../index.ts';", /point down/],
  ['core/io/a.ts', "import type { B } from '../../electron/contract/b.ts';", /knows nothing/],
  ['renderer/a.ts', "import type { B } from '../electron/store/b.ts';", /page imports only/],
  ['renderer/a.ts', "import type { B } from '../core/lists.ts';", /page imports only/],
  ['renderer/a.ts', "import { B } from '../electron/contract/index.ts';", /page imports only/],
  ['renderer/a.ts', "import { type B } from '../electron/contract/index.ts';", /page imports only/],
])('%s may not hold "%s"', (file, line, message) => {
  expect(layerFaultsIn(graphOf({ [file]: line }))).toEqual([expect.stringMatching(message)]);
});

test('imports that point down pass', () => {
  const graph = graphOf({
    'electron/routes/a.ts': "import '../store/b.ts'; import './c.ts'; import '../../core/cli/d.ts';",
    'core/shim/a.ts': "import '../image/b.ts'; import '../lists.ts'; import '../../resources/c.json';",
    'renderer/a.ts': "import type { B } from '../electron/contract/index.ts';",
  });
  expect(layerFaultsIn(graph)).toEqual([]);
});

test('the command that lint runs names the fault, and fails', () => {
  const root = projectOf({ 'build/a.ts': "import './a.ts';" });
  const run = spawnSync(process.execPath, [join(ROOT, 'build/imports/check.ts'), root], { encoding: 'utf8' });
  expect(run).toMatchObject({ status: 1, stderr: expect.stringContaining('build/a.ts > build/a.ts') });
});
