import type { InboxState } from '../../electron/contract/index.ts';
import { call } from './client.ts';

const POLL_MS = 200;

/** The inbox as the main process last reported it. */
class WatchedInbox {
  state = $state.raw<InboxState>({ sources: [], problems: [], incomplete: 0, arrivals: [] });
  #timer?: ReturnType<typeof setTimeout>;
  #latest = 0;

  /** Keeps up to date for as long as something is switched on. */
  watch(isOn: boolean): void {
    clearTimeout(this.#timer);
    const ticket = ++this.#latest;
    void call('GET /inbox')
      .catch(() => undefined)
      .then((state) => {
        if (ticket !== this.#latest) return;
        if (state && JSON.stringify(state) !== JSON.stringify(this.state)) this.state = state;
        if (isOn) this.#timer = setTimeout(() => this.watch(true), state ? POLL_MS : 5000);
      });
  }

  async dismiss(key: string): Promise<void> {
    this.state = await call('DELETE /inbox/:key', { params: { key } });
  }
}

export const inbox = new WatchedInbox();

export function titleOf({ seriesNumber, description, acquired }: InboxState['arrivals'][number]): string {
  return [seriesNumber === undefined ? '' : `Series ${seriesNumber}`, description, acquired.trim()]
    .filter(Boolean)
    .join(' · ');
}

/** The route that makes a session of an arrival and, given a preset, takes it to the export. */
export function routeTo(key: string, preset?: string): string {
  return `#/inbox/${key}${preset === undefined ? '' : `/${encodeURIComponent(preset)}`}`;
}
