// Which server runs, and what happens when it does not. These tests build on one another.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { code, scenario as scenarioIn } from './suite.mjs';
import { eventually } from './workbench.mjs';

const chooseServer = (code, path) =>
  fs.writeFileSync(code.path('.vscode/settings.json'), JSON.stringify({ 'revasm.server.path': path }));

const UNTRUSTED_WINDOW = {
  name: 'untrusted',
  // A relative path in the user's own settings would run the workspace's file too.
  settings: {
    'revasm.server.path': './wrapper',
    'security.workspace.trust.enabled': true,
    'revasm.statusBar.greenLight': true,
  },
  prepare(code) {
    const script = `#!/bin/sh\necho "$1 $$" >> "$(dirname "$0")/started"\nexec "$REVASM" "$@"\n`;
    fs.writeFileSync(code.path('wrapper'), script, { mode: 0o755 });
    fs.mkdirSync(code.path('.vscode'));
    chooseServer(code, code.path('wrapper'));
  },
};

const scenario = (name, body) => scenarioIn(name, body, UNTRUSTED_WINDOW);

/** The process id of the nth language server that the workspace's wrapper starts. */
const server = (nth) =>
  eventually(() => {
    const started = code.read('started').match(/(?<=^lsp )\d+/gm);
    assert.equal(started.length, nth);
    return Number(started.at(-1));
  });

/** Only a server that is up answers Run. */
async function runs(n) {
  await code.open('sum.rasm');
  await code.command('run');
  await code.answer('Input n', String(n));
  await code.output(`terminal after ${n} steps`);
}

scenario('an untrusted workspace gets the bundled server', async () => {
  await code.see('.statusbar-item', 'Restricted Mode');
  await runs(2);
  assert.equal(fs.existsSync(code.path('started')), false);
});

scenario('a trusted workspace gets the server that it names', async () => {
  await code.run('workbench.trust.manage');
  await code.click('.workspace-trust-editor .monaco-button', /^Trust/);
  await code.gone('.statusbar-item', 'Restricted Mode');
  await server(1);
  await runs(3);
});

scenario('a crashed server comes back twice, and then the user is asked', async () => {
  for (const nth of [1, 2]) {
    process.kill(await server(nth), 'SIGKILL');
    await server(nth + 1);
    await runs(3 + nth);
  }
  process.kill(await server(3), 'SIGKILL');
  await code.notification('The revasm server crashed 3 times');
  await code.see('.statusbar-item', 'revasm stopped');
  await code.click('.notification-list-item .monaco-button', 'Restart Server');
  await server(4);
  await runs(6);
});

scenario('Restart Server ends the old process', async () => {
  const old = await server(4);
  await code.command('restartServer');
  await server(5);
  await eventually(() => assert.throws(() => process.kill(old, 0), { code: 'ESRCH' }));
  await runs(7);
});

scenario('a missing server gets a message that says what to do', async () => {
  await code.open('sum.rasm');
  chooseServer(code, code.path('nowhere'));

  await code.notification(/nowhere does not exist. Correct revasm.server.path, or clear it/);
  await code.see('.statusbar-item', 'revasm stopped');
  chooseServer(code, '');
  await code.see('.statusbar-item', 'Green light: k < n');
});
