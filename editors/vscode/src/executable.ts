import { execFile } from 'node:child_process';
import * as os from 'node:os';
import * as path from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { messageOf, plain } from './messages';

const PATH_SETTING = 'revasm.server.path';

/** A `revasm` binary, and the folder to start it in. */
export interface Executable {
  command: string;
  /** Never the workspace: Windows looks there first for a bare command name. */
  cwd: string;
}

export function bundledFolder(extensionPath: string): string {
  return path.join(extensionPath, 'bin');
}

/** The binary to use. In an untrusted workspace, VS Code hides the workspace's value of the setting. */
export function findExecutable(extensionPath: string): Executable {
  const configured = vscode.workspace.getConfiguration().get(PATH_SETTING, '').trim();
  const bundled = path.join(
    bundledFolder(extensionPath),
    process.platform === 'win32' ? 'revasm.exe' : 'revasm',
  );
  return { command: resolve(configured) ?? bundled, cwd: extensionPath };
}

function resolve(configured: string): string | undefined {
  if (!configured) return undefined;
  if (/^~[\\/]/.test(configured)) return path.join(os.homedir(), configured.slice(2));
  if (path.isAbsolute(configured) || path.basename(configured) === configured) return configured;
  // Even in the user's own settings, a relative path names a file that the workspace supplies.
  const folder = vscode.workspace.workspaceFolders?.[0];
  if (!folder || !vscode.workspace.isTrusted) return undefined;
  return path.resolve(folder.uri.fsPath, configured.replace(/^\$\{workspaceFolder\}/, '.'));
}

/** Why the binary cannot serve, if it cannot. */
export async function faultOf({ command, cwd }: Executable): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)(command, ['--version'], { cwd, timeout: 30_000 });
    return stdout.startsWith('revasm ') ? undefined : `${command} is not revasm.`;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return `${command} does not exist.`;
    return `${command} does not run (${messageOf(error).trim()}).`;
  }
}

export async function reportFault(fault: string): Promise<void> {
  const advice = vscode.workspace.getConfiguration().get(PATH_SETTING)
    ? `Correct ${PATH_SETTING}, or clear it to use the bundled server.`
    : `Install the extension's package for this platform, or set ${PATH_SETTING}.`;
  const message = plain(`Cannot start revasm: ${fault} ${advice}`);
  if (await vscode.window.showErrorMessage(message, 'Open Settings')) {
    await vscode.commands.executeCommand('workbench.action.openSettings', PATH_SETTING);
  }
}
