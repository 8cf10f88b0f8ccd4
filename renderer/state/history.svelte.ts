/** Undo and redo for a value that is kept elsewhere. */
export class History<Value> {
  #past = $state.raw<Value[]>([]);
  #future = $state.raw<Value[]>([]);
  readonly #get: () => Value;
  readonly #set: (value: Value) => void;

  constructor(get: () => Value, set: (value: Value) => void) {
    this.#get = get;
    this.#set = set;
  }

  get canUndo(): boolean {
    return this.#past.length > 0;
  }

  get canRedo(): boolean {
    return this.#future.length > 0;
  }

  edit(value: Value): void {
    [this.#past, this.#future] = [[...this.#past, this.#get()], []];
    this.#set(value);
  }

  /** @param otherwise where to go back to when nothing was edited since the value was loaded */
  undo(otherwise?: Value): void {
    const previous = this.#past.at(-1) ?? otherwise;
    if (previous === undefined) return;
    [this.#past, this.#future] = [this.#past.slice(0, -1), [...this.#future, this.#get()]];
    this.#set(previous);
  }

  redo(): void {
    const next = this.#future.at(-1);
    if (next === undefined) return;
    [this.#past, this.#future] = [[...this.#past, this.#get()], this.#future.slice(0, -1)];
    this.#set(next);
  }
}
