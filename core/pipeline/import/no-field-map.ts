/** Why some files make no field map: what was found, and what would help. */
import { basename } from 'node:path';
import { textOf } from '../../formats/sidecar.ts';
import { inWords, unique } from '../../lists.ts';
import { type Notice, notice } from '../../notice.ts';
import { FIELD_ROLES } from '../settings/choices.ts';
import { isFieldMappingSequence } from './echoes.ts';
import { b1SeriesOf, type Series } from './study.ts';

const titleOf = ({ id, description }: Series): string => (description === id ? id : `${id} (${description})`);

/** What a series was taken for, as the end of "Series 5 holds". */
function contentsOf({ images, roles }: Series): string {
  const image = images.find(({ role }) => role === 'other') ?? images[0];
  if (roles.includes('imaginary')) return 'imaginary parts without their real ones';
  if (image.isRoleChosen && image.role === 'other') return 'images that you set aside';
  if (image.copyOf) return 'copies of other files';
  if (image.role === 'other' && image.voxels?.look === 'mask') return 'masks';
  if (image.voxels?.look === 'signed') return 'negative values, but no label that says what they are';
  if (roles.includes('epi')) return 'EPI magnitudes';
  return isFieldMappingSequence(image) ? 'the magnitudes of a field-mapping scan' : 'magnitude images';
}

/** EPIs whose phase is encoded both ways along one axis, for FSL's topup and its like. */
function reversedBlips(all: readonly Series[]): Series[] {
  const directionOf = ({ images: [image] }: Series): string => textOf(image, 'PhaseEncodingDirection') ?? '';
  const opposite = (direction: string): string =>
    direction.endsWith('-') ? direction.slice(0, -1) : `${direction}-`;
  const epis = all.filter(({ roles, images }) => roles.includes('epi') || /_epi\.nii/.test(images[0].name));
  return epis.filter(
    (one) =>
      /_dir-\w+_epi\.nii/.test(one.images[0].name) ||
      epis.some((other) => directionOf(other) === opposite(directionOf(one))),
  );
}

export function whyNoFieldMap(all: readonly Series[]): string {
  if (b1SeriesOf({ series: all }).length > 0)
    return 'The scans hold B1+ maps, but no B0 field map. Shim them as B1+ (st_b1shim).';
  const faults = all.flatMap(({ fault }) => fault ?? []);
  const read = all.filter(({ images }) => images.length > 0);
  const found = unique(read.map(contentsOf)).map((contents) => {
    const titles = read.filter((series) => contentsOf(series) === contents).map(titleOf);
    return `Series ${inWords(titles)} ${titles.length > 1 ? 'hold' : 'holds'} ${contents}.`;
  });
  const blips = reversedBlips(read).map(({ id }) => id);
  return [
    ...faults,
    `There are no phase images in ${faults.length > 0 ? 'what could be read of ' : ''}the scans, so there is no field map.`,
    ...found,
    ...(blips.length > 1
      ? [
          `Series ${inWords(blips)} are reversed-blip EPIs, from which ShimDesk makes no map. Make one in Hz with FSL's topup, and import that.`,
        ]
      : []),
    "Export the field map's phase series as well as its magnitude; or, if one of these is a phase or a map, change its contents to that (--role).",
  ].join(' ');
}

const UNREAD_FORMATS: readonly (readonly [RegExp, string, string])[] = [
  [/\.(par|rec)$/i, "Philips' PAR/REC", 'Export DICOM, or convert it to NIfTI with dcm2niix.'],
  [
    /^(2dseq|visu_pars|acqp)$|\.PvDatasets$/i,
    "Bruker's ParaVision",
    'Export DICOM or NIfTI from ParaVision.',
  ],
  [/^meas_.*\.dat$|^P\d{5}\.7$|^ScanArchive.*\.h5$/i, 'raw k-space data', 'Export the images as DICOM.'],
  [/\.(hdr|mnc|mgz|nrrd|mha|mif)(\.gz)?$/i, 'in a format', 'Convert it to NIfTI in one file.'],
];

/** Where no series holds a field, names the images that might, but are in a format that is not read. */
export function checkUnreadFormats(
  files: readonly { readonly name: string }[],
  all: readonly Pick<Series, 'roles'>[],
): Notice[] {
  if (all.some(({ roles }) => roles.some((role) => FIELD_ROLES.includes(role)))) return [];
  return UNREAD_FORMATS.flatMap(([pattern, format, remedy]) => {
    const file = files.find(({ name }) => pattern.test(basename(name)));
    return file
      ? notice('format-not-read', `${file.name} is ${format}, which ShimDesk does not read. ${remedy}`)
      : [];
  });
}
