import type { SessionHeader } from '../../electron/api-types.ts';
import { json } from './api.ts';

export const sessionsApi = {
  list: () => json<SessionHeader[]>('GET', 'sessions'),
};
