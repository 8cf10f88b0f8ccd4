import manifest from '../package.json' with { type: 'json' };

export const VERSION: string = manifest.version;

export const RESEARCH_NOTICE = 'ShimDesk is research software, not a medical device.';
