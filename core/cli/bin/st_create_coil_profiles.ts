#!/usr/bin/env node
import { main } from '../main.ts';
import { coilProfilesCommand } from '../hardware.ts';

await main(coilProfilesCommand());
