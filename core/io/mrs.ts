import { type OrientedBox, parseMrsVoxel } from '../formats/mrs-voxel.ts';
import { readTextBytes } from './files.ts';

/** Apart from the other readers, since it loads the DICOM parser. */
export function readMrsVoxel(path: string): OrientedBox {
  return parseMrsVoxel(readTextBytes(path), path);
}
