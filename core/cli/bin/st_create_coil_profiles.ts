#!/usr/bin/env node
import { coilProfilesCommand } from '../hardware.ts';
import { main } from '../main.ts';

await main(coilProfilesCommand());
