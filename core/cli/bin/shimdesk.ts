#!/usr/bin/env node
import { main } from '../main.ts';
import { shimdeskCommand } from '../shimdesk.ts';

await main(shimdeskCommand());
