#!/usr/bin/env node
import { unwrapCommand } from '../field-maps.ts';
import { main } from '../main.ts';

await main(unwrapCommand());
