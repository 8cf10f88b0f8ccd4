import { customCoil } from '../../coils/custom.ts';
import { encodeNiftiGz } from '../../formats/nifti-write.ts';
import { vendorOf } from '../../formats/sidecar.ts';
import { meanVolume } from '../../image/statistics.ts';
import { maskWhere } from '../../image/volume.ts';
import { writeFiles } from '../../io/files.ts';
import { readConstraints, readMask, readNifti, readNumberTable, readScan } from '../../io/scans.ts';
import { readyMapHz } from '../../pipeline/ready-map.ts';
import { debugFiles, shimFiles } from '../../pipeline/shim-files.ts';
import { type ShimRequest, shimScans, targetFrom } from '../../pipeline/shim-scans.ts';
import { printShim, printWarnings, printWritten } from '../print.ts';
import { coilPaths, fileSettings, fitSettings, type ShimFlags } from '../shim-flags.ts';

export interface DynamicFlags extends ShimFlags {
  readonly fmap: string;
  readonly target: string;
  readonly mask?: string;
  readonly scannerCoilOrder?: readonly number[];
  readonly output: string;
  readonly verbose: 'info' | 'debug';
}

export function dynamic(flags: DynamicFlags): void {
  const [map, target] = [readScan(flags.fmap), readScan(flags.target)];
  const frames = readyMapHz(map);
  const request: ShimRequest = {
    ...fitSettings(flags, flags.scannerCoilOrder ?? []),
    fieldMap: { ...map, fieldHz: meanVolume(frames) },
    target: targetFrom(target),
    mask: flags.mask === undefined ? undefined : readMask(flags.mask),
    basis: flags.basis ?? vendorOf(map) ?? 'generic',
    customCoils: coilPaths(flags).map(({ profiles, constraints }) =>
      customCoil(readNifti(profiles), readConstraints(constraints), profiles),
    ),
    staticCoils: flags.staticCoils,
    scannerConstraints:
      flags.scannerCoilConstraints === undefined ? undefined : readConstraints(flags.scannerCoilConstraints),
    offChannels: flags.offChannels && {
      indices: flags.offChannels,
      changes: flags.offChannelsValues === undefined ? undefined : readNumberTable(flags.offChannelsValues),
    },
  };
  const shim = shimScans(request);
  const written = shimFiles(request, shim, fileSettings(flags));
  const files = new Map([...written.files, ...(flags.verbose === 'debug' ? debugFiles(request, shim) : [])]);
  if (!request.mask)
    files.set('mask_target.nii.gz', encodeNiftiGz(maskWhere(target.image.volumes[0], () => true)));
  writeFiles(flags.output, files);

  printShim(shim);
  if (frames.length > 1)
    printWarnings([`${flags.fmap} has ${frames.length} time points. Their mean is shimmed.`]);
  if (request.orders.some((order, index) => order !== index))
    printWarnings([
      `Of the scanner's orders, only ${request.orders.join(', ')} ${request.orders.length > 1 ? 'are' : 'is'} fitted. An order does not include those below it.`,
    ]);
  printWarnings(written.warnings);
  printWritten(files, flags.output);
}
