/** Spectroscopy files with a voxel that the test chooses. */
import { encodeNdImage } from '../../core/formats/nifti-write.ts';

/** An entry of Siemens' CSA header. */
export function csaEntry([key, values]) {
  const entry = Buffer.alloc(84 + 32 * values.length);
  entry.write(key);
  entry.writeUInt32LE(values.length, 76);
  values.forEach((value, n) => {
    entry.writeUInt32LE(16, 88 + 32 * n);
    entry.write(String(value), 100 + 32 * n, 15);
  });
  return entry;
}

/** Siemens' DICOM up to VE, of an axial voxel of 30 × 10 × 20 mm. Positions are in LPS. */
export function siemensSpectroscopy({ stated, corner, protocol, table = [0, 0, 0] }) {
  const lines = (key, mm) =>
    ['Sag', 'Cor', 'Tra'].map((axis, n) => (mm[n] ? `${key}${axis}\t = \t${mm[n]}\n` : '')).join('');
  const ascconv = () =>
    `### ASCCONV BEGIN ###\n${lines('lScanRegionPos', table)}sSpecPara.sVoI.dThickness\t = \t20.0\n` +
    `${lines('sSpecPara.sVoI.sPosition.d', protocol)}### ASCCONV END ###`;
  return Buffer.concat([
    Buffer.alloc(128),
    Buffer.from('DICM'),
    ...Object.entries({
      VoiPosition: stated,
      ImagePositionPatient: corner,
      ImageOrientationPatient: [1, 0, 0, 0, 1, 0],
      VoiReadoutFoV: [10],
      VoiPhaseFoV: [30],
      VoiThickness: [20],
    }).map(csaEntry),
    Buffer.from(protocol ? ascconv() : ''),
  ]);
}

/** NIfTI-MRS, as NIfTI-1. */
export function niftiMrsFile(affine, { dims = [1, 1, 1, 64], metadata = {} } = {}) {
  const data = Float64Array.from({ length: dims.reduce((a, b) => a * b) }, (_, n) => Math.cos(n));
  const image = { dims, affine, axes: {}, stepsBeyond: [1e-3, 1, 1, 1], type: 'complex64' };
  const plain = Buffer.from(encodeNdImage({ ...image, data, imaginary: data }));
  const json = JSON.stringify({ SpectrometerFrequency: [123.2], ResonantNucleus: ['1H'], ...metadata });
  const extension = Buffer.alloc(16 * Math.ceil((8 + json.length) / 16));
  extension.writeInt32LE(extension.length);
  extension.writeInt32LE(44, 4);
  extension.write(json, 8);
  plain.write('mrs_v0_9', 328);
  plain.writeFloatLE(352 + extension.length, 108);
  plain[348] = 1;
  return Buffer.concat([plain.subarray(0, 352), extension, plain.subarray(352)]);
}
