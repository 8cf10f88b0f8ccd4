import { isNiftiName } from '../formats/file-names.ts';
import { type MrsVoxel, parseMrsVoxel } from '../formats/mrs-voxel.ts';
import { readBytes } from './files.ts';

/** Apart from the other readers, since it loads the DICOM parser. */
export function readMrsVoxel(path: string): MrsVoxel {
  return parseMrsVoxel(readBytes(path, isNiftiName(path) ? 'fileBytes' : 'textBytes'), path);
}
