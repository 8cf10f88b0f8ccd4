#!/usr/bin/env node
import { main } from '../main.ts';
import { maskCommand } from '../mask.ts';

await main(maskCommand());
