/** All that the page may know of the main process. */

export type { Remedy } from '../../core/notice-codes.ts';
export type { Notice } from '../../core/notice.ts';
export type { Vec3 } from '../../core/image/affine.ts';
export type { Grid, IndexBox } from '../../core/image/volume.ts';
export type { OrientedBox } from '../../core/formats/mrs-voxel.ts';
export type { Attachment, MaskOperation, MaskShape } from '../../core/pipeline/settings/mask.ts';
export type { Settings } from '../../core/pipeline/settings/schema.ts';
export type { Plot } from '../../core/report/figures/plots.ts';
export type { TestScan, TestStep } from '../../core/pipeline/hardware/test-scan.ts';
export type { ChannelCheck } from '../../core/shim/verify/channels.ts';
export type { Demo, PracticeRescan, Role } from '../../core/pipeline/settings/choices.ts';
export type { Series, StudyImage } from '../../core/pipeline/import/study.ts';
export type { ConsoleCommand } from '../../core/report/console-commands.ts';
export type { ConsoleRow, ConsoleTable } from '../../core/report/console-values.ts';
export type { SarReading } from '../../core/shim/b1/sar.ts';
export type { FieldStatistics } from '../../core/shim/metrics.ts';
export type * from './hardware.ts';
export type * from './inbox.ts';
export type * from './sessions.ts';
export type { Dependency } from '../../core/io/dependencies.ts';
export type { Strategy } from '../../core/pipeline/shim/compare.ts';
export type { ConversionRequest } from './tools.ts';
export type * from './app.ts';
export type * from './results.ts';
export type * from './route-parts.ts';
export type { Bytes } from './routes.ts';
