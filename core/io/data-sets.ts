/** What Shimming Toolbox publishes for its tutorials. It stands apart so that reading flags loads nothing else. */
export const DATA_HOME = 'https://github.com/shimming-toolbox/';

export interface DataSet {
  /** Below `DATA_HOME`, or below a mirror of it. */
  readonly paths: readonly string[];
  /** A bare program, and not archives. */
  readonly isProgram?: boolean;
  readonly notice?: string;
}

export const DATA_SETS = {
  testing_data: { paths: ['data-testing/archive/r20260216.zip'] },
  prelude: {
    paths: ['binaries/raw/master/prelude'],
    isProgram: true,
    notice: "prelude is under FSL's licence. Put its folder on PATH to use it with --unwrapper prelude.",
  },
  data_dynamic_shimming: { paths: ['data-dynamic-shimming/archive/r20250205.zip'] },
  data_create_coil_profiles: {
    paths: [
      'data-create-coil-profiles/releases/download/r20230815/dicoms.zip',
      'data-create-coil-profiles/archive/refs/tags/r20230929.zip',
    ],
  },
  data_b1_shimming: { paths: ['b1_dicoms_brain/archive/r20220319.zip'] },
} as const satisfies Record<string, DataSet>;

export type DataSetName = keyof typeof DATA_SETS;
