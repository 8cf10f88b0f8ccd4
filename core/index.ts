/** The library. Everything exported here is kept working in later versions; see docs/library.md. */
export { VERSION } from './about.ts';
export { InputError } from './errors.ts';
export type { Level, NoticeCode } from './notice-codes.ts';
export type { Notice } from './notice.ts';
export type { Task } from './task.ts';
export { acquisitionTimesMs, detectPhaseRange, gradientAxesOf, poseOf } from './with-warn-callbacks.ts';

// Images and files
export {
  type Affine,
  invert as invertAffine,
  transform as transformPoint,
  type Vec3,
  voxelSizeMm,
} from './image/affine.ts';
export { fillGaps } from './image/gaps.ts';
export { alongImageAxes, spatialGradient } from './image/gradient.ts';
export { interpolate, type Interpolation } from './image/interpolate.ts';
export { montage } from './image/montage.ts';
export { type Padded, padWithEdges } from './image/pad.ts';
export { resample, resampleMask } from './image/resample.ts';
export {
  type BinaryMask,
  type Grid,
  mapVolume,
  maskWhere,
  positionMm,
  sampleOn,
  type Volume,
  type VoxelData,
  voxelsOf,
} from './image/volume.ts';
export type { Constraints } from './formats/constraints.ts';
export { type FileSet, niftiStem } from './formats/file-names.ts';
export type { EncodingAxes, NiftiImage } from './formats/nifti-read.ts';
export type { Scan } from './formats/scan.ts';
export { acquisitionTimeS, type Described, type Sidecar } from './formats/sidecar.ts';
export { writeFiles } from './io/files.ts';
export {
  readBidsConfig,
  readConstraints,
  readMask,
  readNifti,
  readNumberTable,
  readRespiratoryLog,
  readScan,
  readSidecar,
  writeNifti,
  writeScan,
} from './io/scans.ts';

// DICOM
export type { BidsReport } from './pipeline/import/bids-report.ts';
export { type BidsOptions, dicomToBids } from './pipeline/import/dicom-to-bids.ts';
export { importStudy } from './pipeline/import/step.ts';
export { sortDicom } from './pipeline/import/sort-dicom.ts';
export { loadScan, type Study } from './pipeline/import/study.ts';

// Field maps and masks
export type { Echo } from './fieldmap/echo-fit.ts';
export {
  computeFieldMaps,
  type FieldMapOptions,
  type FieldSource,
  type MeasuredField,
  signalMasks,
} from './fieldmap/fieldmap.ts';
export { removeWholeTurns } from './fieldmap/offsets.ts';
export { phaseDifference } from './fieldmap/phase-difference.ts';
export { phaseInRadians, type PhaseRange } from './fieldmap/phase.ts';
export { smoothMap } from './fieldmap/smooth.ts';
export type { WaterFatOptions } from './fieldmap/fat/separate.ts';
export {
  BUILT_IN_UNWRAPPERS,
  type UnwrapOptions,
  type Unwrapper,
  unwrapPhase,
  type WrappedPhase,
} from './fieldmap/unwrappers.ts';
export { unwrapMaps, type WrappedMap } from './fieldmap/wrapped-map.ts';
export { preludeUnwrapper } from './io/prelude.ts';
export {
  type FieldImages,
  fieldSources,
  type PhaseFacts,
} from './pipeline/field-map/phase-and-echo-times.ts';
export { readyMapHz } from './pipeline/field-map/ready-map.ts';
export type { MrsVoxel, OrientedBox } from './formats/mrs-voxel.ts';
export { checkMrsVoxel } from './mask/spectroscopy.ts';
export { readMrsVoxel } from './io/mrs.ts';
export { type Brain, type BrainOptions, extractBrain } from './mask/brain/extract.ts';
export { addMasks } from './mask/combine.ts';
export { type Centreline, centrelineOf, cordMask, type CordMaskOptions } from './mask/cord/centreline.ts';
export { type Contrast, type CordDetection, detectCord } from './mask/cord/detect.ts';
export { growMask, type Kernel, modifyMask, softenMask, type Softening } from './mask/modify.ts';
export { roundedBoxMask, voxelBoxMask, voxelSphereMask } from './mask/voxel-shapes.ts';
export { boxMask, sphereMask, tissueMask } from './mask/shapes.ts';

// Image maths
export type { NdImage } from './formats/nifti-read.ts';
export { readNdImage, writeNdImage } from './io/scans.ts';
export { concatenate } from './maths/nd-image.ts';
export { applyMaths, type MathsOperation } from './maths/operations.ts';
export { similarity } from './maths/similarity.ts';

// Hardware
export type { BasisName, BasisOptions, GeCalibration } from './coils/bases.ts';
export { changeBounds, type Channel, channelsOf, type Coil, type CoilInfo } from './coils/coil.ts';
export { customCoil } from './coils/custom.ts';
export { equivalentChanges } from './coils/equivalent.ts';
export {
  alongGradientAxes,
  type GradientAxes,
  type SliceOrientation,
  sliceOrientationOf,
} from './coils/gradient-system.ts';
export { solidHarmonics } from './coils/harmonics.ts';
export { type IdealOptions, idealScanner } from './coils/ideal.ts';
export { profilesOn } from './coils/on-grid.ts';
export { isocentreMm, type PatientPose, type PatientPosition } from './coils/pose.ts';
export { BUILT_IN_SCANNERS, findProfile, type ScannerProfile } from './coils/profile.ts';
export { type Scanner, scannerOf, type ScannerOptions, shimFromPatient } from './coils/scanner.ts';
export { parseLimits, parseValuesInUse } from './formats/console-text.ts';
export { consoleValuesOf, dacCountsOf } from './coils/shim-setting.ts';

export type { ChannelResponse } from './coils/calibration.ts';
export type { MeasuredProfiles } from './coils/measured.ts';
export { type Loop, loopWire, midpointField, type Wire, wireField, wireProfiles } from './coils/wires.ts';
export { parseCadWires } from './formats/cad-wires.ts';
export { formatScannerProfile, readScannerProfile } from './pipeline/hardware/profile-files.ts';
export { calibrateScanner, type CurrentMap, measureProfiles } from './pipeline/hardware/measure-coil.ts';

// Simulation
export {
  modelFiles,
  type ModelOptions,
  type ModelScan,
  simulateModel,
  type Tissue,
} from './simulate/numerical-model.ts';

// Shims
export { evaluateShim, type GroupMask, groupMasks, type ShimEvaluation } from './shim/evaluate.ts';
export { brokenLimits, type Changes } from './shim/guard.ts';
export { type BrightestVolumes, brightestVolumes } from './shim/max-intensity.ts';
export { type FieldStatistics, fieldStatistics } from './shim/metrics.ts';
export type { Criterion, Objective } from './shim/objective.ts';
export type { ShimProblem } from './shim/problem.ts';
export { applyChanges } from './shim/samples.ts';
export { sliceStatistics } from './shim/slice-statistics.ts';
export { orderedGroups, type SliceGroups, sliceGroups, type SliceMode } from './shim/slices.ts';
export { solveStaticShim, type StaticShim } from './shim/static.ts';
export { type ShimRequest, shimScans, targetFrom } from './pipeline/shim/static.ts';
export type { RealtimeOutcome, ShimOutcome, Target } from './pipeline/shim/outcome.ts';

// Real time
export type { RespiratoryLog } from './formats/respiratory-log.ts';
export { croppedLog, sampleTimesMs, shiftedLog } from './shim/realtime/log-window.ts';
export { type FieldSeries, fitRespiration, type Respiration } from './shim/realtime/respiration.ts';
export { type RealtimeProblem, type RespiratoryShim, solveRealtimeShim } from './shim/realtime/solve.ts';

export { breathMs, pressureAt, type PressureStatistics, pressureStatistics } from './shim/realtime/trace.ts';
export { type GradientRequest, type GradientShim, gradientShim } from './pipeline/shim/gradient-method.ts';
export { type RealtimeRequest, realtimeShimScans } from './pipeline/shim/realtime.ts';
export { type ShimTraces, shimTraces, shimTracesFigure } from './pipeline/shim/traces.ts';

// B1+
export type { SarModel } from './formats/sar-file.ts';
export { readB1Scan, readSarFile } from './io/scans.ts';
export { combinedB1, peakSar } from './shim/b1/evaluate.ts';
export type { ChannelWeight } from './shim/b1/forms.ts';
export type { B1Maps } from './shim/b1/samples.ts';
export { type B1Algorithm, type B1Problem, type B1Shim, solveB1Shim } from './shim/b1/shim.ts';
export { weightFiles } from './report/b1-files.ts';
export { channelMapsOf } from './pipeline/field-map/b1.ts';

// Results
export {
  addCoefficients,
  type CoefficientTable,
  type Conversion,
  convertCoefficients,
} from './report/coefficient-tables.ts';
export { type ConsoleRow, type ConsoleTable, consoleTables } from './report/console-values.ts';
export { type ConsoleCommand, consoleCommands } from './report/console-commands.ts';
export { coefficientFiles, type CoefficientOptions } from './pipeline/export/coefficient-files.ts';
export { fieldMapFigure } from './pipeline/export/map-figure.ts';
export { debugFiles, shimFiles } from './pipeline/export/shim-files.ts';

export type { ChannelCheck } from './shim/verify/channels.ts';
export type { Verdict } from './shim/verify/verdict.ts';
export { type Verification, type VerificationInputs, verifyShim } from './shim/verify/verify.ts';
export { type AppliedShim, checkApplied, type ShimCheck } from './pipeline/verify/applied.ts';
export { appliedShimOf } from './pipeline/verify/step.ts';
export {
  evaluateTestScan,
  proposeTestStep,
  type TestScan,
  type TestStep,
} from './pipeline/hardware/test-scan.ts';

// The five steps in one call
export { compareStrategies, type Strategy } from './pipeline/shim/compare.ts';
export { BUILT_IN_PRESETS, parsePreset, type Preset } from './pipeline/settings/presets.ts';
export { type ContentStore, memoryStore } from './io/content-store.ts';
export { runB1Shim, type RunOptions, runShim } from './pipeline/run.ts';
export type { SettingsInput } from './pipeline/settings/schema.ts';

// Installation
export { checkDependencies, type Dependency } from './io/dependencies.ts';
export type { DownloadOptions } from './io/download.ts';
export { type DataSource, installData } from './io/install-data.ts';
