#!/usr/bin/env node
import { dicomToNiftiCommand } from '../dicom.ts';
import { main } from '../main.ts';

await main(dicomToNiftiCommand());
