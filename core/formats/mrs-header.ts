/** Which scan a spectroscopy file holds, and whose it is. */
import { readDicomHeader, isDicom } from './dicom-header.ts';
import { type Identity, identityFrom, identityInSidecar } from './identity.ts';
import { headerText } from './mrs-voxel.ts';
import { niftiMrs } from './nifti-mrs.ts';
import { textOf } from './sidecar.ts';

export interface MrsHeader {
  readonly identity: Identity;
  readonly seriesNumber?: string;
  readonly description?: string;
}

export function readMrsHeader(bytes: Uint8Array): MrsHeader {
  if (isDicom(bytes)) {
    const { identity, seriesNumber, description } = readDicomHeader(bytes);
    return { identity, seriesNumber: seriesNumber?.toString(), description };
  }
  const spectra = niftiMrs(bytes);
  if (spectra) {
    const scan = { name: '', sidecar: spectra.metadata };
    return { identity: identityInSidecar(scan), description: textOf(scan, 'ProtocolName') };
  }
  const text = headerText(bytes, '');
  const textAt = (key: string): string | undefined =>
    new RegExp(`^[ \\t]*${key}[ \\t]*:(.*)$`, 'im').exec(text)?.[1].trim() || undefined;
  return {
    identity: identityFrom(textAt),
    seriesNumber: textAt('SeriesNumber'),
    description: textAt('SeriesDescription') ?? textAt('scan_id'),
  };
}
