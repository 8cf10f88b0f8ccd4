// Every run here names --mirror, which is the test's own server, or --from. None may use the default addresses.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync, zipSync } from 'fflate';
import { packTar } from 'modern-tar';
import { describe, expect, onTestFinished, test } from 'vitest';
import { installData } from '../../../core/io/install-data.ts';
import { shimdesk, textIn } from '../../support/commands.ts';
import { scratch } from '../../support/folders.ts';

const bytesOf = (text) => new TextEncoder().encode(text);
const zipOf = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, bytesOf(text)])), {
    level: 0,
  });
const tarOf = (files, ...others) =>
  packTar([
    ...Object.entries(files).map(([name, body]) => ({ header: { name, size: body.length }, body })),
    ...others,
  ]);

const FILES = { 'data-r1/README.md': 'read me', 'data-r1/.bidsignore': 'x', 'data-r1/sub 1/é.txt': 'scan' };
const NAMES = ['.bidsignore', 'README.md', 'sub 1/é.txt'];
const ZIP = zipOf(FILES);

const send = (body) => (response) => response.end(body);
const status = (code, headers) => (response) => response.writeHead(code, headers).end();
const half = (response, then) =>
  response.writeHead(200, { 'content-length': ZIP.length }).write(ZIP.subarray(0, ZIP.length / 2), then);
const cutOff = (response) => half(response, () => response.destroy());
const stall = (response) => half(response);

/** A server on the loopback that gives these answers in turn, and then repeats the last. */
async function serve(...answers) {
  const asked = [];
  const server = createServer((request, response) =>
    answers[Math.min(asked.push(request.url), answers.length) - 1](response),
  );
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, asked };
}

const newFolder = () => join(scratch(), 'out');

describe('from a server', () => {
  test('a data set is unpacked without its wrapping folder, beside what is there', async () => {
    const { url, asked } = await serve(status(302, { location: '/moved' }), send(ZIP));
    const out = scratch({ 'mine.txt': 'kept', 'README.md': 'old' });
    const run = await shimdesk(
      'download_data',
      'testing_data',
      '--mirror',
      `${url}/st`,
      '-o',
      out,
      '--verbose',
    );
    expect(run).toMatchObject({ code: 0, stderr: '', stdout: expect.stringContaining(NAMES.join('\n  ')) });
    expect(asked).toEqual(['/st/data-testing/archive/r20260216.zip', '/moved']);
    expect([...NAMES, 'mine.txt'].map((name) => textIn(out, name))).toEqual(['x', 'read me', 'scan', 'kept']);
  });

  test('a busy server, a lost connection and a silence are each tried again', async () => {
    const { url } = await serve(status(503), cutOff, stall, send(ZIP));
    const [retries, fractions] = [[], []];
    const names = await installData([{ mirrors: [url] }], newFolder(), {
      retries: 9,
      backoffS: 0.001,
      timeoutS: 0.5,
      onRetry: (message) => retries.push(message),
      onProgress: (fraction) => fractions.push(fraction),
    });
    expect(names).toEqual(NAMES);
    expect(retries.join('\n')).toMatch(/503.*0\.001 s.*0\.002 s.*nothing came for 0\.5 s/s);
    expect(fractions).toContainEqual(expect.closeTo(0.5, 2));
    expect(fractions.at(-1)).toBe(1);
  });

  test('the tries end, with the cause and the way round it', async () => {
    const { url, asked } = await serve(status(500));
    await expect(
      installData([{ mirrors: [url] }], newFolder(), { retries: 2, backoffS: 0.001 }),
    ).rejects.toThrow(/answered 500 .* in 3 tries\. .* --from/);
    expect(asked).toHaveLength(3);
  });

  test('the next mirror is asked when one lacks the file', async () => {
    const [first, second] = [await serve(status(404)), await serve(send(ZIP))];
    const out = newFolder();
    await shimdesk('download_data', 'testing_data', '--mirror', first.url, '--mirror', second.url, '-o', out);
    expect([first.asked.length, textIn(out, 'README.md')]).toEqual([1, 'read me']);
  });

  test.for([
    ['a missing file', status(404), /r20230929\.zip \(the server answered 404/],
    ['a sign-in page', status(200, { 'content-type': 'text/html' }), /r20230929\.zip \(a web page/],
    ['something else', send('Sorry'), /r20230929\.zip is neither a \.zip/],
  ])(
    '%s in place of the second archive is not asked for again, and leaves nothing',
    async ([, answer, cause]) => {
      const { url, asked } = await serve(send(ZIP), answer);
      const out = newFolder();
      const run = await shimdesk('download_data', 'data_create_coil_profiles', '--mirror', url, '-o', out);
      expect(run).toMatchObject({ code: 1, stderr: expect.stringMatching(cause) });
      expect([asked.length, existsSync(out)]).toEqual([2, false]);
    },
  );

  test('a download that is cancelled leaves nothing', async () => {
    const { url, asked } = await serve(stall);
    const [out, stop] = [newFolder(), new AbortController()];
    const onProgress = () => stop.abort(new Error('Cancelled'));
    await expect(installData([{ mirrors: [url] }], out, { signal: stop.signal, onProgress })).rejects.toThrow(
      'Cancelled',
    );
    expect([asked.length, existsSync(out)]).toEqual([1, false]);
  });

  test('a program is kept as it is, and can be run', async () => {
    const { url } = await serve(send('#!/bin/sh\n'));
    const out = newFolder();
    expect((await shimdesk('download_data', 'prelude', '--mirror', url, '-o', out)).stdout).toMatch(
      /licence/,
    );
    expect(textIn(out, 'prelude')).toBe('#!/bin/sh\n');
    if (process.platform !== 'win32') expect(statSync(join(out, 'prelude')).mode & 0o111).toBe(0o111);
  });
});

describe('from the disk', () => {
  async function install(name, ...archives) {
    const folder = scratch(archives.map((bytes, n) => [`archive${n}`, bytes]));
    const flags = archives.flatMap((_, n) => ['--from', join(folder, `archive${n}`)]);
    const out = join(folder, 'out');
    return { ...(await shimdesk('st_download_data', name, ...flags, '-o', out)), folder, out };
  }

  test('a .tar.gz and a zip from macOS go into one folder', async () => {
    const zip = zipOf({ 'dicoms/1.dcm': 'image', '__MACOSX/dicoms/._1.dcm': '' });
    const { out, stderr } = await install('data_create_coil_profiles', gzipSync(await tarOf(FILES)), zip);
    expect(readdirSync(out).sort()).toEqual(['.bidsignore', '1.dcm', 'README.md', 'sub 1']);
    expect([textIn(out, 'sub 1/é.txt'), stderr]).toEqual(['scan', '']);
  });

  test('loose files keep their places, and a missing archive is pointed out', async () => {
    const { out, stderr } = await install('data_create_coil_profiles', zipOf({ 'a/1': '1', 'b/2': '2' }));
    expect(readdirSync(out).sort()).toEqual(['a', 'b']);
    expect(stderr).toMatch(/comes in 2 archives/);
  });

  const flipped = (bytes, at) => bytes.with(at, bytes.at(at) ^ 1);
  const link = { header: { name: 'link', type: 'symlink', linkname: 'README.md', size: 0 } };
  test.for([
    ['a zip with a path that leads out', () => zipOf({ a: '', '../b': '' }), /leads out/],
    ['a tar with one', async () => gzipSync(await tarOf({ a: '', 'c/../../b': '' })), /leads out/],
    ['a tar with a link', async () => gzipSync(await tarOf(FILES, link)), /"link", which is a link/],
    ['a zip with a wrong bit', () => flipped(ZIP, Buffer.from(ZIP).indexOf('read me')), /damaged/],
    ['a tar with a wrong checksum', async () => flipped(gzipSync(await tarOf(FILES)), -6), /damaged/],
    ['half a zip', () => ZIP.subarray(0, ZIP.length / 2), /cut off/],
    ['half a .tar.gz', async () => gzipSync(await tarOf(FILES)).subarray(0, 120), /cut off/],
    ['half a tar in a whole .gz', async () => gzipSync((await tarOf(FILES)).subarray(0, 1540)), /cut off/],
    ['an empty zip', () => zipOf({}), /holds no files/],
    ['an empty file', () => '', /neither/],
  ])('%s is refused by name, and nothing is written', async ([, archive, cause]) => {
    const { code, stderr, folder } = await install('testing_data', await archive());
    expect({ code, stderr }).toEqual({ code: 1, stderr: expect.stringMatching(cause) });
    expect(stderr).toContain('archive0');
    expect(readdirSync(folder)).toEqual(['archive0']);
  });

  test.for(['testing_data', 'prelude'])('a missing copy of %s is named', async (name) => {
    expect(await shimdesk('download_data', name, '--from', join(scratch(), 'gone'))).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/gone: it does not exist/),
    });
  });
});
