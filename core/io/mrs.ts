import { type OrientedBox, parseMrsVoxel } from '../formats/mrs-voxel.ts';
import { readBytes } from './files.ts';

/** Apart from the other readers, since it loads the DICOM parser. */
export function readMrsVoxel(path: string): OrientedBox {
  return parseMrsVoxel(readBytes(path), path);
}
