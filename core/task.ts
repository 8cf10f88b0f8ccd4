/** How long work tells of its progress, and learns that it is no longer wanted. */
export interface Task {
  readonly onProgress?: (fraction: number, label: string) => void;
  readonly signal?: AbortSignal;
}

/** The part of a task that runs from one fraction of its progress to another. */
export function subtask(task: Task, from: number, to: number): Task {
  return {
    signal: task.signal,
    onProgress: (fraction, label) => task.onProgress?.(from + fraction * (to - from), label),
  };
}
