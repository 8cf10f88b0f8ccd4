import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { jsonIn, shimdesk } from './commands.ts';
import { scratch } from './folders.ts';
import { shared } from './needs.ts';

export const casesLike = (pattern) => readdirSync(shared('reference')).filter((name) => pattern.test(name));

export const caseOf = (name) => jsonIn(shared('reference', name, 'case.json'));

/** Runs a case's own command line, with its inputs in the shared folder and its outputs in a new one. */
export async function runCase(name, ...extra) {
  const out = scratch();
  const args = caseOf(name)
    .command.split(' ')
    .map((word, index, words) => {
      if (['-o', '--savemask'].includes(words[index - 1]))
        return join(out, word.replace(`reference/${name}`, ''));
      return /^(data|reference)\//.test(word) ? shared(word) : word;
    });
  /** The nth word after a flag. */
  const flag = (key, n = 1) => (args.includes(key) ? args[args.indexOf(key) + n] : undefined);
  return { ...(await shimdesk(...args, ...extra)), out, flag };
}
