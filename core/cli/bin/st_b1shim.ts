#!/usr/bin/env node
import { b1shimCommand } from '../b1shim.ts';
import { main } from '../main.ts';

await main(b1shimCommand());
