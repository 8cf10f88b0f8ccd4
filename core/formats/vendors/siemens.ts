/** What a Siemens file tells of its scanner. See docs/signs-and-coordinates.md. */
import { type Described, numberOf, type Sidecar } from '../sidecar.ts';
import { asBuffer, elementIn } from './bytes.ts';

/** Siemens keeps its protocol as text: in the CSA series header up to VE, in (0021,1019) from XA on. */
export function siemensProtocol(bytes: Uint8Array): (key: string) => number | undefined {
  const file = asBuffer(bytes);
  const start = file.indexOf('### ASCCONV BEGIN');
  return (key) => {
    const at = start < 0 ? -1 : file.indexOf(`\n${key}`, start);
    if (at < 0) return undefined;
    const value = /^\s*=\s*([\w.+-]+)/.exec(
      file.toString('latin1', at + key.length + 1, at + key.length + 60),
    );
    return Number(value?.[1]) || undefined;
  };
}

/** In µT/m for each count of X, Y and Z. VB keeps them a level higher than later versions. */
function sensitivityIn(bytes: Uint8Array): number[] | undefined {
  const protocol = siemensProtocol(bytes);
  const scales = ['X', 'Y', 'Z'].map(
    (axis) =>
      1000 *
      (protocol(`sGRADSPEC.asGPAData[0].flSensitivity${axis}`) ??
        protocol(`sGRADSPEC.flSensitivity${axis}`) ??
        NaN),
  );
  return scales.every((scale) => scale > 0.001 && scale < 10)
    ? scales.map((scale) => +scale.toPrecision(9))
    : undefined;
}

/** A CSA entry has a name of 64 bytes and five integers; then each item has four integers before its text. */
const CSA_FIRST_TEXT = 100;

/** From the CSA series header up to VE, and from (0021,1033) in XA. */
function gradientCoilIn(file: Buffer): string | undefined {
  const entry = file.indexOf('CoilForGradient2\0');
  const value =
    entry < 0
      ? elementIn(file, '00211033', ['SH', 'LO'], 32)
      : file.subarray(entry + CSA_FIRST_TEXT, entry + CSA_FIRST_TEXT + 16);
  return /^\w{2,16}(?=[\0 ]|$)/.exec(value?.toString('latin1') ?? '')?.[0];
}

/** The keys that the sidecar gains. */
export function siemensFacts(image: Described, bytes: Uint8Array): Sidecar {
  return {
    ShimSensitivity: sensitivityIn(bytes),
    GradientCoil: gradientCoilIn(asBuffer(bytes)),
    ...exactFrequency(image, siemensProtocol(bytes)('sTXSPEC.asNucleusInfo[0].lFrequency')),
  };
}

/** Older scanners round the standard tag to 1 kHz, which would put a new frequency up to 500 Hz off. */
function exactFrequency(image: Described, protocolHz = NaN): Sidecar {
  const statedHz = Math.round(1e6 * (numberOf(image, 'ImagingFrequency') ?? NaN));
  if (statedHz % 1000 !== 0 || !(Math.abs(protocolHz - statedHz) < 1000)) return {};
  return {
    ImagingFrequency: protocolHz / 1e6,
    ImagingFrequencyIsExact: protocolHz === statedHz || undefined,
  };
}
