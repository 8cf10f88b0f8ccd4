#!/usr/bin/env node
import { prepareFieldmapCommand } from '../field-maps.ts';
import { main } from '../main.ts';

await main(prepareFieldmapCommand());
