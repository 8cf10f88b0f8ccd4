/** Fails if imports go in a circle or against the layers, in the project or in the folder that is named. */
import { join } from 'node:path';
import { circlesIn } from './circles.ts';
import { importGraph } from './graph.ts';
import { layerFaultsIn } from './layers.ts';

const graph = importGraph(process.argv[2] ?? join(import.meta.dirname, '../..'));
const faults = [...layerFaultsIn(graph), ...circlesIn(graph)];
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exitCode = 1;
