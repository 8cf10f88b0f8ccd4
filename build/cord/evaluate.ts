/** Tries each fold's network on the people and phantoms that it has not seen: `node build/cord/evaluate.ts <scans> <folds>`. */
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Volume } from '../../core/image/volume.ts';
import { readNifti } from '../../core/io/scans.ts';
import { trackCord } from '../../core/mask/cord/detect.ts';
import type { Network } from '../../core/mask/cord/network.ts';
import { agreement, degraded } from './measures.ts';
import sources from './sources.json' with { type: 'json' };

const [scans, folds] = process.argv.slice(2);
const volumeAt = (path: string): Volume => readNifti(join(scans, path)).volumes[0];
const networkOf = (fold: number): Network =>
  JSON.parse(readFileSync(join(folds, `fold-${fold}.json`), 'utf8')) as Network;
const rounded = (value: number): number => +value.toFixed(2);

console.table(
  sources.cords.flatMap(({ image: path, label: labelName, fold }) => {
    const [image, label] = [path, join(dirname(path), labelName)].map(volumeAt);
    return [image, degraded(image, label)].map((copy) => {
      const { centreline, score, isConfident, missedMm } = trackCord(copy, networkOf(fold));
      const { errorMm, covered } = agreement(centreline, label);
      const name = `${basename(path)}${copy === image ? '' : ', degraded'}`;
      return {
        name,
        errorMm: rounded(errorMm),
        covered: rounded(covered),
        score: rounded(score),
        isConfident,
        missedMm: missedMm.map(Math.round).join(),
      };
    });
  }),
);
console.table(
  [...sources.phantoms, ...sources.heads].map(({ image, fold }) => ({
    name: image,
    score: rounded(trackCord(volumeAt(image), networkOf(fold)).score),
  })),
);
