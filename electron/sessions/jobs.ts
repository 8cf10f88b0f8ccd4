export const SESSION_JOBS = {};
