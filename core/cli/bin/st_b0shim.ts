#!/usr/bin/env node
import { b0shimCommand } from '../b0shim.ts';
import { main } from '../main.ts';

await main(b0shimCommand());
