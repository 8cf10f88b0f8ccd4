#!/usr/bin/env node
import { main } from '../main.ts';
import { sctMathsCommand } from '../maths.ts';

await main(sctMathsCommand());
