#!/usr/bin/env node
import { main } from '../main.ts';
import { b1shimCommand } from '../b1shim.ts';

await main(b1shimCommand());
