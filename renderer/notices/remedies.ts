/** Each remedy as a button. An error or a stored warning names its remedy by the command line's flag. */
import type { MaskOperation, Remedy, Step } from '../../electron/contract/index.ts';
import type { OpenSession } from '../state/session.svelte.ts';
import { reveal } from './reveal.ts';
import { flagsIn, flagValueIn } from './wording.ts';

export interface RemedyButton {
  readonly title: string;
  /** @param message of the notice or error that it mends */
  press(session: OpenSession, message: string): void;
}

/** @param control how its label starts */
function leadsTo(title: string, step: Step, control?: string): RemedyButton {
  return {
    title,
    press(session) {
      if (session.step !== step || session.isVerifying) session.goTo(step);
      if (control) void reveal(control);
    },
  };
}

const openProfile = ({ view }: OpenSession): void => void (location.hash = `#/hardware/${view.id}`);

type ErrorRemedy = 'basis' | 'fat' | 'patient-position' | 'target' | 'unwrapper';

export const REMEDIES: Readonly<Record<Remedy | ErrorRemedy, RemedyButton>> = {
  basis: leadsTo('Choose the shim basis', 'shim', 'Shim basis'),
  'draw-mask': leadsTo('Edit the mask', 'mask'),
  'echo-times': leadsTo('Give the echo times', 'fieldMap', 'Echo times'),
  'edit-profile': {
    title: "Edit the scanner's profile",
    press: openProfile,
  },
  fat: leadsTo('Choose what is done about fat', 'fieldMap', 'Water and fat'),
  fieldmap: leadsTo('Choose the field map', 'import', 'There are'),
  'forget-typed': {
    title: "Use the scan's values",
    press: (session) => session.change('shim', { inUse: undefined }),
  },
  'in-use': leadsTo('Type the values in use', 'export', 'In use of'),
  'invert-sign': leadsTo('Set the sign', 'fieldMap', 'Invert the sign'),
  limits: { title: 'Give the limits', press: openProfile },
  'limits-only': {
    title: "Use only the file's limits",
    press(session) {
      const file = session.settings.shim.scannerConstraints;
      session.change('shim', { scannerConstraints: file && { ...file, scanKey: 'another scan' } });
    },
  },
  'map-unit': leadsTo('Give the unit', 'fieldMap', 'Unit of the map'),
  'other-map': leadsTo('Choose another', 'import', 'There are'),
  'other-wrap': {
    title: 'Take the other',
    press(session, message) {
      const [count, ...point] = flagValueIn(message, 'add-wraps').split(',').map(Number);
      const atMm = point.length === 3 ? ([point[0], point[1], point[2]] as const) : undefined;
      // From those that the shown map has, so that a second click adds nothing.
      const { scanKey, addedWraps = [] } = session.view.results.fieldMap ?? {};
      session.change('fieldMap', { addedWraps: [...addedWraps, { count, atMm, scanKey }] });
    },
  },
  'patient-position': leadsTo('Give the patient position', 'fieldMap', 'Patient position'),
  'phase-range': leadsTo('Give the phase range', 'fieldMap', 'Phase values'),
  'place-box': {
    title: 'Place the box',
    press(session) {
      const start = session.view.results.mask?.startingRegion as readonly MaskOperation[] | undefined;
      if (start)
        session.change('mask', { operations: [...start, ...session.settings.mask.operations.slice(1)] });
      session.goTo('mask');
    },
  },
  points: {
    title: 'Click points on the cord',
    press(session) {
      const byPoints = (operation: MaskOperation): MaskOperation =>
        'shape' in operation && operation.shape.kind === 'cord' && !operation.shape.file
          ? { ...operation, shape: { ...operation.shape, pointsMm: operation.shape.pointsMm ?? [] } }
          : operation;
      session.change('mask', { operations: session.settings.mask.operations.map(byPoints) });
      session.goTo('mask');
    },
  },
  readout: leadsTo('Set the readout', 'fieldMap', 'Readout'),
  recompute: { title: 'Compute again', press: (session) => void session.recompute() },
  'regularization-factor': leadsTo('Set the regularisation', 'shim', 'Regularisation'),
  resp: leadsTo('Choose the log', 'shim', 'Choose a respiratory log'),
  role: leadsTo('Change the contents', 'import', 'Contents of'),
  'signal-threshold': leadsTo('Set the threshold', 'fieldMap', 'Set the threshold from the noise'),
  slices: leadsTo('Name the slice order', 'shim', 'Slice order'),
  'static-orders': {
    title: 'Make them static',
    press: (session) =>
      session.change('shim', {
        staticOrders: [...new Set([...session.settings.shim.staticOrders, 2, 3])].sort(),
      }),
  },
  'step-penalty': leadsTo('Set the step penalty', 'shim', 'Step penalty'),
  'table-position': leadsTo('Give the table position', 'shim', 'Table position'),
  target: leadsTo('Give the target', 'shim', 'Target'),
  'time-offset': leadsTo('Set the clock offset', 'shim', 'Detect the offset'),
  unwrapper: leadsTo('Choose the unwrapper', 'fieldMap', 'Unwrapper'),
  vop: leadsTo('Load the SAR file', 'shim', 'Load SarDataUser'),
};

/** Where the data show the sign to be wrong, there is nothing to look at before changing it. */
const INVERT: RemedyButton = {
  title: 'Invert the map',
  press: (session) => session.change('fieldMap', { invertSign: !session.settings.fieldMap.invertSign }),
};

export function remediesFor(message: string, remedy?: Remedy, code?: string): RemedyButton[] {
  if (code === 'map-inverted') return [INVERT];
  const names = [remedy, ...flagsIn(message)];
  return Object.entries(REMEDIES).flatMap(([name, button]) => (names.includes(name) ? button : []));
}
