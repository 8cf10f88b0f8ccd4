import { isIP } from 'node:net';
import { isAbsolute } from 'node:path';
import { z } from 'zod';
import type { InboxSettings } from './inbox.ts';

/** Up to 16 characters of ASCII, without a backslash. */
const AE_TITLE = /^[ -[\]-~]{1,16}$/;

export function senderOf(entry: string): { aeTitle: string; address?: string } {
  const [aeTitle, address] = entry.split(/@(?=[^@]*$)/).map((part) => part.trim());
  return entry.includes('@') ? { aeTitle, address } : { aeTitle };
}

function isSender(entry: string): boolean {
  const { aeTitle, address } = senderOf(entry);
  return AE_TITLE.test(aeTitle) && (address === undefined || isIP(address) !== 0);
}

const text = z.string().trim();

/** Windows puts quotes around a copied path. */
export const typedPath = text.transform((path) => path.replace(/^"(.*)"$/, '$1'));

export const inboxSettings = z.object({
  folder: typedPath
    .refine((path) => path === '' || isAbsolute(path), 'Give the whole path of the folder')
    .default(''),
  settleS: z.number().min(1).max(120).default(3),
  receiver: z
    .object({
      isOn: z.boolean().default(false),
      address: text
        .refine((address) => isIP(address) !== 0, 'Give an IP address of this computer')
        .default('127.0.0.1'),
      port: z.int().min(1).max(65535).default(11112),
      aeTitle: text.regex(AE_TITLE, 'An AE title has 1 to 16 plain characters').default('SHIMDESK'),
      senders: z
        .array(text.refine(isSender, 'A sender is an AE title of up to 16 characters, or title@IP address'))
        .default([]),
      capGb: z.number().positive().max(1000).optional(),
    })
    .prefault({}),
}) satisfies z.ZodType<InboxSettings>;
