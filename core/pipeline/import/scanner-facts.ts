import { inflatedStart } from '../../formats/dicom-dataset.ts';
import { type DicomFile, type DicomSeries, sliceNumberDirection } from '../../formats/dicom-series.ts';
import { type Described, type Sidecar, vendorOf } from '../../formats/sidecar.ts';
import { philipsFacts } from '../../formats/vendors/philips.ts';
import { siemensFacts } from '../../formats/vendors/siemens.ts';
import { readBytes } from '../../io/files.ts';

/** Completes the converter's sidecars with what a shim needs of the scanner. docs/file-formats.md lists the keys. */
export function factsReader(
  { header, files }: DicomSeries,
  all: readonly DicomFile[],
): (image: Described) => Sidecar {
  const bytes = inflatedStart(readBytes(files[0].path));
  const raw = all.find((file) => file.header.isRawData && file.header.seriesUid === header.seriesUid);
  return (image) => {
    const vendor = vendorOf(image);
    const facts = {
      ImagedNucleus: /^(1?H1?)?$/i.test(header.nucleus) ? undefined : header.nucleus,
      SliceNumberDirection: sliceNumberDirection({ files }),
      ...(vendor === 'Siemens' && siemensFacts(image, bytes)),
      ...(vendor === 'Philips' && philipsFacts(image, bytes, raw && inflatedStart(readBytes(raw.path)))),
    };
    return {
      ...image.sidecar,
      ...Object.fromEntries(Object.entries(facts).filter(([, value]) => value !== undefined)),
    };
  };
}
