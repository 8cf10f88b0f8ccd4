import { Command, Option } from 'commander';
import type { DicomToNiftiFlags, SortDicomsFlags } from './actions/dicom.ts';
import { dcm2niixFlag, integerFrom, verbosity } from './flags.ts';

export function dicomToNiftiCommand(): Command {
  return new Command('st_dicom_to_nifti')
    .description('convert DICOM into a BIDS folder')
    .requiredOption('-i, --input <folder>', 'the DICOM, or a zip of it')
    .requiredOption('--subject <label>', 'with or without sub-')
    .option('-o, --output <folder>', 'the BIDS folder', '.')
    .option('--config <json>', 'a dcm2bids configuration, in place of the default rules')
    .option('--rm-tmp', 'drop the images that no rule names')
    .addOption(new Option('--remove-tmp', 'the older name of --rm-tmp').implies({ rmTmp: true }))
    .addOption(
      new Option('--dont-remove-tmp', 'keep them, which is the default').conflicts(['rmTmp', 'removeTmp']),
    )
    .addOption(dcm2niixFlag())
    .addOption(verbosity())
    .action(async (flags: DicomToNiftiFlags) => (await import('./actions/dicom.ts')).dicomToNifti(flags));
}

export function sortDicomsCommand(): Command {
  return new Command('st_sort_dicoms')
    .description('copy DICOM files into a folder for each series')
    .requiredOption('-i, --input <folder>', 'the unsorted files')
    .requiredOption('-o, --output <folder>', 'where to put the copies')
    .option('-r, --recursive', 'look into subfolders too')
    .option('--recursive-depth <levels>', 'how deep', integerFrom(0), 5)
    .addOption(verbosity())
    .action(async (flags: SortDicomsFlags) => (await import('./actions/dicom.ts')).sortDicoms(flags));
}
