/** The one way in which imports may point. See docs/architecture.md. */
import type { Import, ImportGraph } from './graph.ts';

/** From the top down. A part may import itself and those after it. */
const LAYERS: Readonly<Record<string, readonly string[]>> = {
  electron: [
    'main.ts',
    'launch.ts',
    'shell',
    'application.ts',
    'routes',
    'sessions',
    'jobs',
    'inbox',
    'store',
    'contract',
  ],
  core: [
    'index.ts',
    'with-warn-callbacks.ts',
    'cli',
    'pipeline',
    'io',
    'report',
    'simulate',
    'shim',
    'coils',
    'mask',
    'fieldmap',
    'maths',
    'formats',
    'image',
    'solve',
    'kernels',
    '*.ts',
  ],
};

/** The other source folders that each may import. */
const MAY_IMPORT: Readonly<Record<string, readonly string[]>> = {
  core: [],
  electron: ['core'],
  renderer: ['electron'],
  build: ['core', 'electron'],
};

const CONTRACT = 'electron/contract/';

/** The place of a file in its folder's order; −1 if it has none. */
function rankOf(file: string): number {
  const [folder, part] = file.split('/');
  const layers = LAYERS[folder];
  return layers.indexOf(layers.includes(part) || !part.endsWith('.ts') ? part : '*.ts');
}

function faultOf(file: string, { target, isTypeOnly }: Import): string | undefined {
  const [from, to] = [file, target].map((path) => path.split('/')[0]);
  if (to === 'resources' || to === 'package.json') return undefined;
  if (from === 'renderer' && to !== from && !(target.startsWith(CONTRACT) && isTypeOnly))
    return `The page imports only from ${CONTRACT}, and only with "import type".`;
  if (from !== to) return MAY_IMPORT[from].includes(to) ? undefined : `${from}/ knows nothing of ${to}/.`;
  if (target === `${CONTRACT}index.ts`) return "That is the page's door. Import the file that has the name.";
  if (from in LAYERS && rankOf(target) >= 0 && rankOf(target) < rankOf(file))
    return `Imports point down: ${LAYERS[from].join(' > ')}.`;
  return undefined;
}

/** One message for each import that points the wrong way, and for each file that has no place in the order. */
export function layerFaultsIn(graph: ImportGraph): string[] {
  return [...graph].flatMap(([file, imports]) =>
    file.split('/')[0] in LAYERS && rankOf(file) < 0
      ? `${file} belongs to no layer. Move it into one, or add its layer to build/imports/layers.ts.`
      : imports.flatMap((entry) => {
          const fault = faultOf(file, entry);
          return fault ? `${file} imports ${entry.target}. ${fault}` : [];
        }),
  );
}
