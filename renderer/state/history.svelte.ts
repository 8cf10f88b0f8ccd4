import type { Settings } from '../../electron/contract/index.ts';
import { differingKeys } from './same.ts';

/** The way back from an edit. It holds only the settings that the edit changed, so whatever else was set since stays. */
interface Edit {
  readonly values: readonly (readonly [step: keyof Settings, name: string, value: unknown])[];
  /** The name of the preset that made it. */
  readonly preset?: string;
}

const ofStep = (settings: Settings, step: keyof Settings): Readonly<Record<string, unknown>> =>
  settings[step];

function valuesChanged(before: Settings, after: Settings): Edit['values'] {
  return (Object.keys(before) as (keyof Settings)[]).flatMap((step) =>
    differingKeys(before[step], after[step]).map((name) => [step, name, ofStep(before, step)[name]] as const),
  );
}

/** The settings without an edit, and the way back from that. */
function reverted(settings: Settings, { values, preset }: Edit): [Settings, Edit] {
  const result = values.reduce(
    (all, [step, name, value]) => ({ ...all, [step]: { ...all[step], [name]: value } }),
    settings,
  );
  return [result, { values: valuesChanged(settings, result), preset }];
}

/** Undo and redo for a session's settings, which are kept elsewhere. */
export class History {
  #past = $state.raw<Edit[]>([]);
  #future = $state.raw<Edit[]>([]);

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  /** The preset that an undo would take back, if that is what it would do. */
  get lastPreset(): string | undefined {
    return this.#past.at(-1)?.preset;
  }

  record(before: Settings, after: Settings, preset?: string): void {
    const values = valuesChanged(before, after);
    if (values.length > 0) [this.#past, this.#future] = [[...this.#past, { values, preset }], []];
  }

  /** @param otherwise where to go back to when no edit is remembered */
  undo(settings: Settings, otherwise = settings): Settings {
    const edit = this.#past.at(-1) ?? { values: valuesChanged(otherwise, settings) };
    if (edit.values.length === 0) return settings;
    const [result, back] = reverted(settings, edit);
    [this.#past, this.#future] = [this.#past.slice(0, -1), [...this.#future, back]];
    return result;
  }

  redo(settings: Settings): Settings {
    const edit = this.#future.at(-1);
    if (!edit) return settings;
    const [result, back] = reverted(settings, edit);
    [this.#past, this.#future] = [[...this.#past, back], this.#future.slice(0, -1)];
    return result;
  }

  clear(): void {
    [this.#past, this.#future] = [[], []];
  }
}

/** What a key asks of the history. A text field keeps its own undo. */
export function historyKey(event: KeyboardEvent): 'undo' | 'redo' | undefined {
  const isTyping = event.target instanceof HTMLInputElement && event.target.type === 'text';
  const key = event.key.toLowerCase();
  if (isTyping || !(event.ctrlKey || event.metaKey) || !['z', 'y'].includes(key)) return undefined;
  return key === 'y' || event.shiftKey ? 'redo' : 'undo';
}
