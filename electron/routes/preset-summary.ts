import type { Preset } from '../../core/pipeline/settings/presets.ts';

/** What a preset does, in one line. */
export function presetSummary({ settings: { fieldMap, mask, shim, export: files }, target }: Preset): string {
  const shapes = mask.operations.flatMap((operation) =>
    operation.mode === 'add' ? operation.shape.kind : [],
  );
  const b0 = [
    shim.orders.length > 0 && `orders ${shim.orders.join(', ')}`,
    ...shim.coils.map(({ profiles }) => profiles.name),
    shim.slices === 'volume' ? 'whole volume' : 'slice by slice',
    target && `for ${target.description ?? `the last ${target.role.replace('epi', 'EPI')}`}`,
    shim.realtime && 'in real time',
  ];
  return [
    `${shapes.join(' and ')} mask`,
    ...(fieldMap.kind === 'b1' ? ['B1+'] : b0),
    files.folder && `saves in ${files.folder}`,
  ]
    .filter(Boolean)
    .join(' · ');
}
