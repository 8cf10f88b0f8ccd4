#!/usr/bin/env node
import { main } from '../main.ts';
import { checkDependenciesCommand } from '../system.ts';

await main(checkDependenciesCommand());
