#!/usr/bin/env node
import { gradientRealtimeCommand } from '../b0shim.ts';
import { verbosity } from '../flags.ts';
import { main } from '../main.ts';

await main(gradientRealtimeCommand('st_realtime_shim').addOption(verbosity()));
