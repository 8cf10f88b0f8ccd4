import { checkImageSize } from '../../formats/input-limits.ts';
import { encodeNifti, encodeNiftiGz } from '../../formats/nifti-write.ts';
import { writeFiles } from '../../io/files.ts';
import { notice } from '../../notice.ts';
import { formatCoilConstraints } from '../../pipeline/hardware/profile-files.ts';
import { HEAD_ARRAY, headArrayProfiles } from '../../simulate/head-array.ts';
import { modelFiles, type ModelOptions, simulateModel, turned } from '../../simulate/numerical-model.ts';
import { printNotices } from '../notices.ts';
import { printWritten } from '../print.ts';

export interface ModelFlags extends Pick<ModelOptions, 'snr' | 'seed' | 'handedness'> {
  readonly size: number;
  readonly slices: number;
  readonly echoTimes: readonly number[];
  readonly flipAngle: number;
  readonly field: 'x' | 'y' | 'z';
  readonly slope: number;
  readonly offset: number;
  readonly parts: 'polar' | 'cartesian';
  readonly format: 'nifti' | 'mat';
  readonly output: string;
}

export function phantom(flags: ModelFlags): void {
  checkImageSize([flags.size, flags.size, flags.slices, flags.echoTimes.length], 'The phantom');
  const scan = simulateModel({
    ...flags,
    field: { axis: flags.field, hzPerVoxel: flags.slope, offsetHz: flags.offset },
    echoTimesS: flags.echoTimes.map((ms) => ms / 1000),
    flipAngleDeg: flags.flipAngle,
  });
  const parts =
    flags.parts === 'polar' ? (['magnitude', 'phase'] as const) : (['real', 'imaginary'] as const);
  const files = new Map(parts.flatMap((part) => [...modelFiles(scan, part, flags.format)]));
  if (flags.format === 'nifti') files.set('true_field_hz.nii', encodeNifti(turned(scan.fieldHz)));
  writeFiles(flags.output, files);
  printWritten(files, flags.output);
}

export function array(folder: string): void {
  const files = new Map<string, string | Uint8Array>([
    [`${HEAD_ARRAY.name}_profiles.nii.gz`, encodeNiftiGz(headArrayProfiles())],
    [`${HEAD_ARRAY.name}_constraints.json`, formatCoilConstraints(HEAD_ARRAY)],
  ]);
  writeFiles(folder, files);
  printNotices([notice('hardware-note', HEAD_ARRAY.note)]);
  printWritten(files, folder);
}
