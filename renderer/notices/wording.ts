/** Messages in the app's words. They are written once for all front ends, and name flags and the keys of files. */

/** A flag or a command, in brackets after the remedy that it stands for. */
const FOR_COMMANDS = / \((?:--|st_|shimdesk )[^)]*\)/g;

const KEYS: Readonly<Record<string, string>> = {
  AcquisitionTime: 'acquisition time',
  EchoTime: 'echo time',
  EchoTime1: 'first echo time',
  EchoTime2: 'second echo time',
  ImageOrientationPatientDICOM: "the slices' orientation",
  ImageOrientationText: "the name of the slices' orientation",
  ImagingFrequency: 'the frequency',
  MagneticFieldStrength: 'the field strength',
  PartialFourier: 'partial Fourier factor',
  PatientPosition: 'patient position',
  PhaseEncodingDirection: 'phase-encoding direction',
  RepetitionTime: 'repetition time',
  ShimSetting: 'recorded shim',
  ShimSensitivity: 'the scale of the shim',
  ShimValues: 'the recorded shim',
  SliceTiming: 'slice timing',
  StartTime: 'start time',
  TablePosition: 'table position',
  coef_channel_minmax: 'list of channel limits',
  coef_sum_max: 'the total limit',
  coefs_used: 'the values in use',
  pseudo_inverse: 'a solve without limits',
};

/** Not within the name of a file. */
const KEY = new RegExp(`(^|\\. |[ ("])(${Object.keys(KEYS).join('|')})(?![\\w-]|\\.\\w)`, 'g');

export function inAppWords(message: string): string {
  return message.replace(FOR_COMMANDS, '').replace(KEY, (_, before: string, key: string) => {
    const words = KEYS[key];
    return before + (before === '' || before === '. ' ? words[0].toUpperCase() + words.slice(1) : words);
  });
}

/** The flags that a message names, without their dashes. */
export function flagsIn(message: string): string[] {
  return [...message.matchAll(/ \(--([\w-]+)[^)]*\)/g)].map(([, flag]) => flag);
}

/** What follows a flag in its brackets. */
export function flagValueIn(message: string, flag: string): string {
  return new RegExp(` \\(--${flag} ([^)]*)\\)`).exec(message)?.[1] ?? '';
}
