// Builds revasm-PLATFORM.vsix, with the server inside.
// $REVASM names the server's binary; without it, Cargo makes a release build.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { createVSIX } from '@vscode/vsce';
import { bundle, extensionRoot } from './build.mjs';

const repository = path.join(extensionRoot, '..', '..');
const ASSETS = ['dist', 'media', 'syntaxes', 'language-configuration.json'];

function hostTarget() {
  const musl = process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
  return `${musl ? 'alpine' : process.platform}-${process.arch === 'arm' ? 'armhf' : process.arch}`;
}

function buildServer() {
  const args = [
    'build',
    '--release',
    '--locked',
    '--bin',
    'revasm',
    '--message-format=json-render-diagnostics',
  ];
  const options = {
    cwd: repository,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Infinity,
  };
  const messages = execFileSync('cargo', args, options).trim().split('\n');
  return messages.map((line) => JSON.parse(line).executable).findLast(Boolean);
}

function findServer(target) {
  if (process.env.REVASM) {
    // npm runs scripts in the package's folder, and names the user's in INIT_CWD.
    const server = path.resolve(process.env.INIT_CWD ?? '.', process.env.REVASM);
    if (!fs.existsSync(server)) throw new Error(`REVASM names ${server}, which does not exist.`);
    return server;
  }
  if (target !== hostTarget()) throw new Error(`Set REVASM to a revasm binary that was built for ${target}.`);
  return buildServer();
}

/** VS Code shows a README's images only from the web or inline, and cannot follow its relative links. */
function selfContainedReadme() {
  const inline = (file) =>
    `data:image/png;base64,${fs.readFileSync(path.join(extensionRoot, file), 'base64')}`;
  return fs
    .readFileSync(path.join(extensionRoot, 'README.md'), 'utf8')
    .replace(/\]\((\.[^)]*\.png)\)/g, (_, file) => `](${inline(file)})`)
    .replace(/\[([^\]]*)\]\(\.[^)]*\)/g, '$1');
}

function licences(packages) {
  const textsIn = (folder) =>
    fs
      .readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => fs.readFileSync(path.join(folder, name), 'utf8'));
  return [
    'revasm is under the MIT licence or the Apache licence 2.0, at your choice.',
    ...textsIn(repository),
    ...packages.flatMap((folder) => [`---- Bundled: ${path.basename(folder)} ----`, ...textsIn(folder)]),
  ].join('\n\n');
}

async function stage(folder, server, target) {
  const write = (name, text) => fs.writeFileSync(path.join(folder, name), text);
  write('LICENSE.txt', licences(await bundle()));
  write('README.md', selfContainedReadme());
  for (const asset of ASSETS)
    fs.cpSync(path.join(extensionRoot, asset), path.join(folder, asset), { recursive: true });

  const binary = path.join(folder, 'bin', target.startsWith('win32') ? 'revasm.exe' : 'revasm');
  fs.cpSync(server, binary, { dereference: true });
  fs.chmodSync(binary, 0o755);
  const examples = path.join(repository, 'examples');
  for (const name of fs.readdirSync(examples).filter((name) => name.endsWith('.rasm'))) {
    fs.cpSync(path.join(examples, name), path.join(folder, 'examples', name));
  }

  const manifest = JSON.parse(fs.readFileSync(path.join(extensionRoot, 'package.json'), 'utf8'));
  const files = fs.readdirSync(folder);
  write(
    'package.json',
    JSON.stringify({ ...manifest, scripts: undefined, devDependencies: undefined, files }, null, 2),
  );
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'revasm-vsix-'));
try {
  const { values } = parseArgs({ options: { target: { type: 'string' }, out: { type: 'string' } } });
  const { target = hostTarget(), out = path.join(extensionRoot, `revasm-${target}.vsix`) } = values;
  await stage(folder, findServer(target), target);
  await createVSIX({
    cwd: folder,
    packagePath: path.resolve(process.env.INIT_CWD ?? '.', out),
    target,
    dependencies: false,
    rewriteRelativeLinks: false,
    allowMissingRepository: true,
  });
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
} finally {
  fs.rmSync(folder, { recursive: true });
}
