#!/usr/bin/env node
import { downloadDataCommand } from '../download.ts';
import { main } from '../main.ts';

await main(downloadDataCommand());
