import type { PreferenceStore } from '../store/preferences.ts';
import type { SourceReport } from './source-process.ts';

const LOOPBACK = /^(127\.|::1$)/;

/**
 * A firewall drops a scanner's calls without a word to either side, so the hint stays until one has come through on
 * this address and port. The rule must name the port, since the portable build runs from a new path at each start.
 */
export function firewallNotes(receiver: SourceReport | undefined, preferences: PreferenceStore): string[] {
  const { address, port } = preferences.get().inbox.receiver;
  const place = `${address} ${port}`;
  if (!receiver?.sources.length || preferences.reachedReceiver() === place) return [];
  if (!receiver.wasCalled) {
    const needs = LOOPBACK.test(address)
      ? `this computer's network address in place of ${address}, and `
      : '';
    return [
      `No sender has called yet. A scanner needs ${needs}a firewall rule that lets in TCP port ${port}. An administrator can add one.`,
    ];
  }
  try {
    preferences.setReachedReceiver(place);
  } catch {
    // On a full disk the inbox must still be shown. The hint may then come back after a restart.
  }
  return [];
}
