import { expect, test } from 'vitest';
import { openApi } from '../../support/api.ts';

/** The types hold the handlers to the contract's table. This list keeps a released route from leaving both. */
const RELEASED = `
  GET /info
  PUT /preferences
  PUT /data-folder
  POST /folder-dialog
  GET /dependencies
  GET /inbox
  DELETE /inbox/:key
  GET /sessions
  POST /sessions/file
  GET /sessions/:id
  GET /sessions/:id/file
  PUT /sessions/:id/notes
  POST /sessions/:id/duplicate
  DELETE /sessions/:id
  POST /sessions
  PATCH /sessions/:id
  POST /sessions/:id/scanner
  POST /sessions/:id/preset
  POST /sessions/:id/import
  POST /sessions/:id/compute
  POST /sessions/:id/estimate
  POST /sessions/:id/compare
  POST /sessions/:id/verify
  POST /sessions/:id/iteration
  GET /sessions/:id/job
  DELETE /sessions/:id/job
  GET /sessions/:id/export
  GET /sessions/:id/report
  POST /sessions/:id/export
  GET /presets
  POST /presets
  DELETE /presets
  GET /presets/file
  POST /presets/read
  GET /hardware
  PUT /hardware/scanners
  DELETE /hardware/scanners/:id
  POST /hardware/scanners/read
  POST /hardware/scanners/file
  POST /hardware/scanners/fields
  PUT /hardware/coils
  DELETE /hardware/coils/:name
  POST /hardware/coils/read
  POST /hardware/coils/files
  POST /hardware/coils/fields
  POST /hardware/coils/design
  POST /hardware/measurements
  POST /hardware/measurements/:id
  POST /tools/mrs-voxel
  POST /tools/add
  POST /tools/convert
  POST /uploads
  PUT /uploads/:id
  DELETE /uploads/:id
  POST /contents
  GET /contents/:hash
`;

test('every released route answers, and refuses an empty request in words', async () => {
  const { send } = openApi();
  for (const route of RELEASED.trim().split(/\n */)) {
    const [method, path] = route.split(' /');
    const reply = await send(method, path.replace(/:\w+/, 'none'));
    expect([200, 400], route).toContain(reply.status);
    expect(reply.headers.get('Content-Type'), route).toBe('application/json');
    if (!reply.ok) expect(await reply.json(), route).toEqual({ message: expect.any(String) });
  }
  expect((await send('GET', 'none')).status).toBe(404);
});
