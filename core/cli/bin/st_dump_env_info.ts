#!/usr/bin/env node
import { main } from '../main.ts';
import { dumpEnvInfoCommand } from '../system.ts';

await main(dumpEnvInfoCommand());
