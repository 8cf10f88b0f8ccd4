import type { FileSet } from '../../core/formats/file-names.ts';
import type { ContentStore } from '../../core/io/content-store.ts';
import { withNotices } from '../../core/notice.ts';
import { makeB1Export } from '../../core/pipeline/export/b1.ts';
import { coefficientFiles } from '../../core/pipeline/export/coefficient-files.ts';
import { makeExport, maxIntensityFiles } from '../../core/pipeline/export/step.ts';
import { makeB1Map } from '../../core/pipeline/field-map/b1.ts';
import { makeFieldMap } from '../../core/pipeline/field-map/step.ts';
import { makeMask, type MaskSubject } from '../../core/pipeline/mask/step.ts';
import { b1ProblemOf } from '../../core/pipeline/shim/b1.ts';
import { makeShim } from '../../core/pipeline/shim/step.ts';
import { Recent } from '../../core/recent.ts';
import { weightFiles } from '../../core/report/b1-files.ts';
import { colourLimitHz } from '../../core/report/display.ts';
import { maskPicture } from '../../core/report/mask-picture.ts';
import type { Task } from '../../core/task.ts';
import type { Results as AllResults } from '../contract/results.ts';
import type { Stored } from '../contract/stored.ts';
import { hydrate } from '../store/stored.ts';
import { exportable, resultOf, type SessionInputs, shimInputsOf } from './inputs.ts';
import { b1MapView, b1ShimView, fieldMapView, shimView, underMask } from './views.ts';

/** What differs between the kinds of session. */
interface Kind {
  fieldMap(inputs: SessionInputs, store: ContentStore, task: Task): Promise<AllResults['fieldMap' | 'b1Map']>;
  mask(inputs: SessionInputs, store: ContentStore): AllResults['mask'];
  shim(inputs: SessionInputs, store: ContentStore): AllResults['shim' | 'b1Shim'];
  export(inputs: SessionInputs, store: ContentStore): AllResults['export'];
  files(inputs: SessionInputs, store: ContentStore): Promise<FileSet>;
}

const underMasks = new Recent<ReturnType<typeof underMask>>(1);

function maskFor(map: MaskSubject, inputs: SessionInputs, store: ContentStore): AllResults['mask'] {
  const { results, settings } = inputs;
  const mask = makeMask({ study: resultOf(inputs, 'import', store), map }, settings.mask, store);
  const key = JSON.stringify([results.import?.series, results.fieldMap, results.b1Map, settings.mask.image]);
  const tissue = settings.mask.image === undefined ? map.tissue : undefined;
  const under = underMasks.get(key, () => underMask(mask.image, map.field, tissue));
  return {
    ...mask,
    ...under,
    limitHz: mask.measuredMl > 0 ? colourLimitHz(under.field, mask.weights) : undefined,
    picture: maskPicture(under, mask.weights),
  };
}

const listed = (files: ReadonlyMap<string, string>): AllResults['export']['coefficientFiles'] =>
  [...files].map(([name, text]) => ({ name, text }));

const B0: Kind = {
  fieldMap: async (inputs, store, task) =>
    fieldMapView(
      await makeFieldMap(resultOf(inputs, 'import', store), inputs.settings.fieldMap, store, {
        ...task,
        ...inputs.tools,
      }),
    ),
  mask(inputs, store) {
    // Only these are read, since this runs after each stroke of the brush.
    const { id, magnitude, tissue, fieldHz, subject, fatInMap } = inputs.results.fieldMap as Stored<
      AllResults['fieldMap']
    >;
    return maskFor(
      hydrate<MaskSubject>({ id, magnitude, tissue, field: fieldHz, subject, fatInMap }, store),
      inputs,
      store,
    );
  },
  shim(inputs, store) {
    const earlier = shimInputsOf(inputs, store);
    const shim = makeShim(earlier, inputs.settings.shim, store);
    return shimView(shim, earlier.fieldMap.fieldHz);
  },
  export(inputs, store) {
    const results = exportable(inputs, store);
    const parts = [
      coefficientFiles(results.shim, inputs.settings.export),
      maxIntensityFiles(results, inputs.settings.export, store),
    ];
    return {
      coefficientFiles: parts.flatMap(({ files }) => listed(files)),
      ...withNotices(...parts.map(({ notices }) => notices)),
    };
  },
  files: async (inputs, store) =>
    (
      await makeExport(exportable(inputs, store), inputs.settings, store, {
        ...inputs,
        verification: inputs.results.verification,
      })
    ).files,
};

const B1: Kind = {
  fieldMap: async (inputs, store) =>
    b1MapView(makeB1Map(resultOf(inputs, 'import', store), inputs.settings.fieldMap, store)),
  mask: (inputs, store) => maskFor(resultOf(inputs, 'b1Map', store), inputs, store),
  shim(inputs, store) {
    const earlier = {
      study: resultOf(inputs, 'import', store),
      map: resultOf(inputs, 'b1Map', store),
      mask: resultOf(inputs, 'mask', store),
    };
    const { b1 } = inputs.settings.shim;
    return b1ShimView(b1ProblemOf(earlier, b1, store), b1.algorithm);
  },
  export: (inputs, store) => ({
    coefficientFiles: listed(weightFiles(resultOf(inputs, 'b1Shim', store))),
    ...withNotices(),
  }),
  files: (inputs, store) =>
    makeB1Export(
      {
        study: resultOf(inputs, 'import', store),
        map: resultOf(inputs, 'b1Map', store),
        shim: resultOf(inputs, 'b1Shim', store),
      },
      inputs.settings,
      inputs,
    ),
};

export const kindOf = ({ settings }: SessionInputs): Kind => (settings.fieldMap.kind === 'b1' ? B1 : B0);
