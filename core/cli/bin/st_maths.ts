#!/usr/bin/env node
import { main } from '../main.ts';
import { mathsCommand } from '../maths.ts';

await main(mathsCommand());
