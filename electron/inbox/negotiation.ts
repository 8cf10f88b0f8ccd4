/** What the receiver takes of a sender's offers, and how it tells of the rest. */
import { encodingOf } from '../../core/formats/dicom-header.ts';
import { inWords, unique } from '../../core/lists.ts';

/** A presentation context: one kind of object, and the transfer syntaxes in which it can be sent. */
export interface Offer {
  readonly service: string;
  readonly syntaxes: readonly string[];
}

export interface Refusals {
  /** Something could not be sent. */
  readonly problem?: string;
  /** Something was refused that the sender may have sent in another way. */
  readonly note?: string;
}

const VERIFICATION = '1.2.840.10008.1.1';
const STORAGE = /^1\.2\.840\.10008\.5\.1\.4\.1\.1\.|^1\.3\.12\.2\.1107\.5\.9\.1$|^1\.3\.46\.670589\.11\./;

/** Those that dcm2niix converts, by preference. None is lossy, since that would change the phase. */
const SYNTAXES = Object.values({
  explicitLittleEndian: '1.2.840.10008.1.2.1',
  implicitLittleEndian: '1.2.840.10008.1.2',
  losslessJpegFirstOrder: '1.2.840.10008.1.2.4.70',
  losslessJpeg: '1.2.840.10008.1.2.4.57',
  losslessJpegLs: '1.2.840.10008.1.2.4.80',
  losslessJpeg2000: '1.2.840.10008.1.2.4.90',
  rle: '1.2.840.10008.1.2.5',
  explicitBigEndian: '1.2.840.10008.1.2.2',
});

export const isServed = ({ service }: Offer): boolean => service === VERIFICATION || STORAGE.test(service);

export const chosenSyntax = ({ syntaxes }: Offer): string | undefined =>
  SYNTAXES.find((uid) => syntaxes.includes(uid));

function nameOf(transferSyntax: string): string {
  const encoding = encodingOf({ transferSyntax });
  return encoding.endsWith(transferSyntax) ? encoding : `${encoding} (${transferSyntax})`;
}

export function refusalsOf(caller: string, offers: readonly Offer[]): Refusals {
  const served = offers.filter(isServed);
  if (served.length === 0)
    return { problem: `${caller} asked for a service other than storing images. Send the series instead.` };
  const refused = served.filter((offer) => !chosenSyntax(offer));
  const hasNoOtherWay = ({ service }: Offer): boolean =>
    !served.some((other) => other.service === service && chosenSyntax(other));
  const listed = (some: readonly Offer[]): string =>
    `${caller} offered images as ${inWords(unique(some.flatMap(({ syntaxes }) => syntaxes)).map(nameOf), 3)}, which the receiver refuses.`;
  const remedy = 'set it to send uncompressed or lossless DICOM.';
  const lost = refused.filter(hasNoOtherWay);
  if (lost.length > 0) return { problem: `${listed(lost)} To receive them, ${remedy}` };
  return refused.length > 0 ? { note: `${listed(refused)} If scans are missing, ${remedy}` } : {};
}
