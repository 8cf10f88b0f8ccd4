import dcmjs, { type Dataset } from 'dcmjs';

// dcmjs logs every vendor quirk that it forgives.
dcmjs.log.setLevel('silent');
dcmjs.log.getLogger('validation.dcmjs').setLevel('silent');

export const PIXEL_DATA = '7FE00010';

/** As much as the file holds of what comes before the pixels. */
export function readDataset(bytes: Uint8Array): { meta: Dataset; dict: Dataset } {
  try {
    const options = { ignoreErrors: true, untilTag: PIXEL_DATA, includeUntilTagValue: false, noCopy: true };
    return dcmjs.data.DicomMessage.readFile(new Uint8Array(bytes).buffer, options);
  } catch {
    return { meta: {}, dict: {} };
  }
}

export function valuesOf(dataset: Dataset | undefined, tag: string): unknown[] {
  const values = dataset?.[tag]?.Value;
  return Array.isArray(values) ? values : [];
}

export const text = (dataset: Dataset, tag: string): string => valuesOf(dataset, tag).join('\\').trim();
export const numbers = (dataset: Dataset | undefined, tag: string): number[] =>
  valuesOf(dataset, tag).map(Number);
export const items = (dataset: Dataset | undefined, tag: string): Dataset[] =>
  valuesOf(dataset, tag) as Dataset[];
