/** Everything that ShimDesk can have to tell, with how much it matters. docs/notices.md explains each code. */

/** `stop`: the values may make the field worse. `check`: look at this before going on. `note`: for the record. */
export type Level = 'stop' | 'check' | 'note';

/** The remedies that a command offers as the flag of that name. */
export const FLAG_REMEDIES = [
  'echo-times',
  'fieldmap',
  'in-use',
  'invert-sign',
  'limits',
  'map-unit',
  'table-position',
  'phase-range',
  'points',
  'readout',
  'regularization-factor',
  'resp',
  'role',
  'signal-threshold',
  'slices',
  'static-orders',
  'step-penalty',
  'time-offset',
  'vop',
] as const;

/** The setting that can mend a notice. Each front end offers it in its own terms. */
export type Remedy =
  | (typeof FLAG_REMEDIES)[number]
  | 'draw-mask'
  | 'edit-profile'
  | 'forget-typed'
  | 'limits-only'
  | 'other-map'
  | 'other-wrap'
  | 'place-box'
  | 'recompute';

export const NOTICE_CODES = {
  // Import
  'passed-over': ['note'],
  'files-cut-off': ['check'],
  'series-deferred': ['note'],
  'companion-unreadable': ['check'],
  'spectroscopy-unreadable': ['note'],
  'several-sar-files': ['check', 'vop'],
  'several-patients': ['stop', 'fieldmap'],
  'other-patients-present': ['check'],
  'map-old': ['check'],
  'several-field-maps': ['check', 'other-map'],
  'later-map-incomplete': ['stop'],
  'own-results-passed-over': ['note'],
  'format-not-read': ['check'],

  // Field map
  'phase-sign-unverified': ['check', 'invert-sign'],
  'ge-phase-inverted': ['note'],
  'ge-phase-as-exported': ['check', 'invert-sign'],
  'phase-scaling-ignored': ['note'],
  'phase-range-narrow': ['check', 'phase-range'],
  'phase-starts-at-zero': ['note'],
  'phase-half-turn': ['stop', 'phase-range'],
  'phase-filtered': ['stop'],
  'phase-smooth-in-air': ['check', 'phase-range'],
  'field-is-magnitude': ['stop', 'role'],
  'magnitude-doubtful': ['check', 'role'],
  'map-unit-assumed': ['stop', 'map-unit'],
  'map-looks-like-phase': ['stop', 'role'],
  'map-from-epi': ['check'],
  'echoes-scanned-apart': ['check'],
  'echoes-retuned': ['note'],
  'own-map-used': ['check'],
  'prediction-as-map': ['stop'],
  'non-finite-values': ['note'],
  'ready-map-as-is': ['note'],
  'ready-map-no-echo-times': ['check', 'echo-times'],
  'bipolar-corrected': ['note'],
  'bipolar-suspected': ['check', 'readout'],
  'fat-separated': ['note'],
  'fat-poorly-separated': ['check'],
  'no-magnitude': ['check'],
  'threshold-absolute': ['note'],
  'channels-combined': ['note'],
  'threshold-from-noise': ['note'],
  'object-partly-unmeasured': ['check', 'signal-threshold'],
  'wider-than-wrap': ['check'],
  'map-inverted': ['stop', 'invert-sign'],
  'map-has-jumps': ['stop'],
  'wrap-doubtful': ['check', 'other-wrap'],
  'region-wrap-doubtful': ['check', 'other-wrap'],
  'wraps-added': ['note'],

  // Mask
  'no-brain-found': ['check', 'draw-mask'],
  'whole-body-mask': ['check', 'draw-mask'],
  'region-needed': ['stop', 'place-box'],
  'fat-in-mask': ['stop'],
  'fat-possible': ['check', 'draw-mask'],
  'fat-out-of-phase': ['note'],
  'brain-doubtful': ['check'],
  'cord-doubtful': ['stop', 'points'],
  'cord-ends-early': ['check', 'points'],
  'voxel-of-other-scan': ['stop'],
  'voxel-position-corrected': ['check'],

  // Scanner and coils
  'in-use-outside-limits': ['check'],
  'in-use-unknown': ['check', 'in-use'],
  'in-use-unproved': ['check', 'in-use'],
  'in-use-left-out': ['check', 'in-use'],
  'file-disagrees-with-scan': ['stop', 'limits-only'],
  'typed-disagrees-with-scan': ['stop', 'forget-typed'],
  'scale-differs': ['check', 'edit-profile'],
  'frequency-rounded': ['check', 'in-use'],
  'table-position-needed': ['stop', 'table-position'],
  'table-position-missing': ['check', 'table-position'],
  'limit-binds': ['check'],
  'assumed-limit-binds': ['check', 'limits'],
  'coil-limit-binds': ['note'],
  'beyond-any-scanner': ['stop', 'limits'],
  'ge-count-unknown': ['check', 'edit-profile'],
  'ge-toolbox-units': ['check'],
  'ge-map-inverted': ['stop', 'invert-sign'],
  'ge-calibration-inverted': ['stop', 'edit-profile'],
  'values-outdated': ['stop', 'recompute'],
  'other-nucleus': ['note'],
  'nucleus-contradicted': ['check'],
  'nucleus-unknown': ['stop'],
  'shim-setting-ignored': ['check'],
  'order-lacking': ['note', 'edit-profile'],
  'orders-skipped': ['check'],
  'unverified-on-hardware': ['check'],
  'hardware-note': ['check'],
  'coil-unmapped': ['check', 'draw-mask'],
  'channels-held-static': ['note'],
  'higher-orders-switch': ['check', 'static-orders'],

  // Shim
  'outside-limits': ['stop'],
  'prediction-worse': ['stop'],
  'slices-worse': ['check'],
  'nothing-to-gain': ['check'],
  'mask-mostly-unmeasured': ['stop', 'draw-mask'],
  'mask-partly-unmeasured': ['check', 'draw-mask'],
  'voxels-unmeasured': ['note'],
  'slices-mostly-unfitted': ['stop', 'draw-mask'],
  'slices-partly-unfitted': ['check', 'draw-mask'],
  'slices-unfitted': ['note'],
  'too-few-voxels': ['stop', 'draw-mask'],
  'slices-few-voxels': ['check', 'draw-mask'],
  'wild-values': ['check', 'step-penalty'],
  'thin-field-map': ['check'],
  'no-gradient-in-slices': ['check'],
  'target-other-shim': ['check'],
  'slice-times-coarse': ['check', 'slices'],
  'multiband-timing': ['check', 'slices'],
  'slice-times-past-tr': ['stop', 'slices'],
  'slice-times-from-run': ['note'],
  'slice-axis-assumed': ['note'],
  'regularisation-unused': ['note'],
  'local-optimum': ['note'],
  'time-points-averaged': ['note'],

  // Real time
  'temporal-sd-worse': ['stop', 'time-offset'],
  'respiration-fit-poor': ['check', 'time-offset'],
  'bellows-clipped': ['check'],
  'several-logs': ['check', 'resp'],
  'log-of-other-scan': ['check', 'resp'],
  'log-rescaled': ['check'],
  'offset-at-search-end': ['check'],
  'better-offset': ['check', 'time-offset'],
  'slice-times-unknown': ['check'],
  'no-respiratory-channel': ['check'],
  'respiratory-term-limited': ['check', 'regularization-factor'],
  'limits-unchecked': ['check'],

  // B1+
  'b1-channel-dead': ['check'],
  'sar-relative': ['check'],
  'sar-unknown': ['check', 'vop'],
  'b1-dark-spot': ['check'],
  'b1-target-missed': ['check'],

  // Export
  'fat-saturation-rows': ['note'],
  'new-values-unproved': ['stop', 'in-use'],
  'gradient-axes-swapped': ['check'],
  'mask-misses-slices': ['check'],

  // Verify
  'rescan-slice-wise': ['check'],
  'rescan-other-study': ['check'],
  'rescan-is-prediction': ['stop'],
  'rescan-partial': ['check'],
  'rescan-moved': ['check'],
  'rescan-header-differs': ['check'],
  'rescan-coil-whole': ['note'],
  'rescan-unexplained': ['check'],
  'rescan-frequency-off': ['check'],

  // Measuring hardware
  'shim-changed-between-maps': ['stop'],
  'channel-without-field': ['check'],
  'channel-not-linear': ['check'],
  'channel-wrong-shape': ['check'],
  'channel-unexplained': ['check'],
  'all-channels-inverted': ['check'],
  'test-phase-inverted': ['check'],
  'test-channel-missed': ['check'],

  // Other
  'bids-config-unsupported': ['check'],
  'bids-names-ignored': ['note'],
  'sourcedata-names-patient': ['check'],
  'values-rescaled': ['check'],
  'result-not-finite': ['check'],
  'result-empty': ['check'],
  'download-retry': ['check'],
  'archives-missing': ['check'],
  'stored-warning': ['check'],
} as const satisfies Record<string, readonly [Level, Remedy?]>;

export type NoticeCode = keyof typeof NOTICE_CODES;
