// Starts real VS Code (code-server) on the loopback address, with a fresh profile and the packaged extension.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { chromium } from 'playwright-core';

export const cache = path.join(
  process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'),
  'revasm-editors',
);

const SETTINGS = {
  'chat.commandCenter.enabled': false,
  'editor.cursorBlinking': 'solid',
  'editor.minimap.enabled': false,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
  'security.workspace.trust.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
  'telemetry.telemetryLevel': 'off',
  'terminal.integrated.gpuAcceleration': 'off',
  'update.mode': 'none',
  'workbench.enableExperiments': false,
  // A tooltip under the resting pointer would cover the next thing to click.
  'workbench.hover.delay': 3_600_000,
  'workbench.reduceMotion': 'on',
  'workbench.startupEditor': 'none',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
};

const CHROMIUM_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

export function writeSettings(folder, settings) {
  const user = path.join(folder, 'data', 'User');
  fs.mkdirSync(user, { recursive: true });
  fs.writeFileSync(path.join(user, 'settings.json'), JSON.stringify({ ...SETTINGS, ...settings }));
}

/** Installs $VSIX and the driver into a profile under `folder` and starts a server on it. */
export async function startCodeServer(folder, driverSocket) {
  if (!process.env.VSIX) throw new Error('Set VSIX to the packaged extension, or run editors/test.sh.');
  const at = (...names) => path.join(folder, ...names);
  fs.cpSync(path.join(import.meta.dirname, 'driver'), at('extensions', 'driver'), { recursive: true });
  fs.writeFileSync(at('config.yaml'), 'auth: none\n');
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: '{}',
    XDG_DATA_HOME: at('xdg'),
    DRIVER_SOCKET: driverSocket,
  };
  const common = [
    path.join(cache, 'code-server', 'out', 'node', 'entry.js'),
    `--config=${at('config.yaml')}`,
    `--user-data-dir=${at('data')}`,
    `--extensions-dir=${at('extensions')}`,
    '--disable-telemetry',
    '--disable-update-check',
  ];
  execFileSync(process.execPath, [...common, '--install-extension', path.resolve(process.env.VSIX)], { env });

  const flags = ['--bind-addr=127.0.0.1:0', '--disable-proxy'];
  // In a process group of its own, so that the extension host and our servers end with it.
  const server = spawn(process.execPath, [...common, ...flags], { env, detached: true });
  const exited = once(server, 'exit');
  const kill = () => {
    if (server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
  };
  process.on('exit', kill);
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

  let log = '';
  const url = await new Promise((resolve, reject) => {
    const read = (data) => {
      const found = /listening on (http:\S+)/.exec((log += data));
      if (found) resolve(found[1]);
    };
    server.stdout.on('data', read);
    server.stderr.on('data', read);
    exited.then(() => reject(new Error(log)), reject);
  });
  return { url, stop: () => (kill(), exited) };
}

export function startChromium() {
  const executablePath =
    process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  return chromium.launch({ executablePath, args: CHROMIUM_FLAGS });
}
