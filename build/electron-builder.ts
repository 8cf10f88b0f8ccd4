/** The desktop packages, which `npm run dist` writes into `release`. See docs/packages.md. */
import type { Configuration } from 'electron-builder';
import { writeFile } from '../core/io/files.ts';
import { APP_ID } from '../electron/shell/app-id.ts';
import manifest from '../package.json' with { type: 'json' };
import { splashBitmap } from './splash.ts';

const SPLASH = 'release/splash.bmp';

export default {
  appId: APP_ID,
  icon: 'resources/icon.svg',
  directories: { output: 'release' },
  artifactName: '${productName}-${version}-${os}-${arch}.${ext}',
  publish: null,
  electronLanguages: ['en', 'en-US'],

  files: [
    'dist/**',
    'LICENSE',
    // Electron has a Node of its own, and the job pool does not change its threads' priority.
    ...Object.keys(manifest.optionalDependencies).map((name) => `!node_modules/${name}{,/**}`),
    '!node_modules/@napi-rs/nice*{,/**}',
    // The DICOM receiver keeps the bytes that it is sent, and decodes no pixels.
    '!node_modules/dcmjs-codecs/build/*.wasm',
    '!node_modules/better-sqlite3/{deps,src}{,/**}',
    '!**/*.{map,d.ts,d.cts,d.mts}',
  ],
  // SQLite comes built for N-API, which serves Node and Electron alike.
  npmRebuild: false,
  // Workers and forks load only real files, and so does the application that starts them: see shell/unpacked.ts.
  asarUnpack: ['dist/**', 'node_modules/**'],
  electronFuses: {
    // dcm2niix runs in a process that a worker thread forks, where Electron's `utilityProcess` does not exist.
    runAsNode: true,
    enableNodeOptionsEnvironmentVariable: false,
    enableNodeCliInspectArguments: false,
    enableEmbeddedAsarIntegrityValidation: true,
    onlyLoadAppFromAsar: true,
    grantFileProtocolExtraPrivileges: false,
  },

  beforePack: ({ electronPlatformName }) => {
    if (electronPlatformName === 'win32') writeFile(SPLASH, splashBitmap());
  },
  win: { target: ['nsis', 'portable'] },
  nsis: {
    artifactName: '${productName}-${version}-setup.${ext}',
    oneClick: false,
    allowToChangeInstallationDirectory: true,
  },
  portable: {
    artifactName: '${productName}-${version}-portable.${ext}',
    requestExecutionLevel: 'user',
    // A folder for each launch: in a shared one, a second launch would delete the files of the first as it quits.
    unpackDirName: true,
    // Unpacking takes a while, at each start.
    splashImage: SPLASH,
  },

  mac: {
    target: 'dmg',
    category: 'public.app-category.medical',
    // Apple silicon runs nothing unsigned. Without a certificate the signature is ad hoc, which rules out hardening.
    ...(process.env.CSC_LINK || process.env.CSC_NAME ? {} : { identity: '-', hardenedRuntime: false }),
  },

  extraMetadata: { desktopName: 'shimdesk-app.desktop' },
  linux: {
    target: ['AppImage', 'deb'],
    // `shimdesk` is the command's name.
    executableName: 'shimdesk-app',
    syncDesktopName: true,
    category: 'Science',
    maintainer: manifest.author,
  },
  // The default would turn Chromium's sandbox off.
  appImage: { executableArgs: [] },
} satisfies Configuration;
