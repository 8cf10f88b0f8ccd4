#!/usr/bin/env node
import { main } from '../main.ts';
import { imageCommand } from '../maths.ts';

await main(imageCommand());
