// Bundles the extension, and the pages of the Timeline and the state graph, into dist/.
import path from 'node:path';
import { build } from 'esbuild';

export const extensionRoot = path.join(import.meta.dirname, '..');

/** Gives the folders of the npm packages that went into the bundles. */
export async function bundle() {
  const common = { absWorkingDir: extensionRoot, outdir: 'dist', bundle: true, minify: true, metafile: true };
  const results = await Promise.all([
    build({
      ...common,
      entryPoints: ['src/extension.ts'],
      platform: 'node',
      target: 'node20',
      external: ['vscode'],
    }),
    build({
      ...common,
      entryPoints: ['webview/timeline.ts', 'webview/timeline.css', 'webview/graph.ts', 'webview/graph.css'],
      target: 'chrome120',
    }),
  ]);
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  const packages = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  return [...new Set(packages)].sort().map((folder) => path.join(extensionRoot, folder));
}

if (process.argv[1] === import.meta.filename) await bundle();
