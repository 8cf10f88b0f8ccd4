#!/usr/bin/env node
import { sortDicomsCommand } from '../dicom.ts';
import { main } from '../main.ts';

await main(sortDicomsCommand());
