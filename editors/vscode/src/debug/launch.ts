// Launching the debug adapter, and asking for what a run needs.
import * as path from 'node:path';
import * as vscode from 'vscode';
import { command } from '../commands';
import { machineFor, testNameOf } from '../documents';
import type { Target } from '../documents';
import { findExecutable } from '../executable';
import type { Replay } from '../explore/types';
import type { Outlines } from '../outlines';
import { askAll, missingInputs } from '../prompts';
import type { Assignments } from '../protocol';
import { DEBUG_TYPE } from './adapter';

interface Launch extends vscode.DebugConfiguration {
  program?: string;
  cwd?: string;
  test?: string;
  replay?: Replay;
  set?: Assignments;
  noDebug?: boolean;
}

export function registerLaunching(extensionPath: string, outlines: Outlines): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, {
      createDebugAdapterDescriptor() {
        const { command, cwd } = findExecutable(extensionPath);
        return new vscode.DebugAdapterExecutable(command, ['dap'], { cwd });
      },
    }),
    vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, {
      // Without a launch.json, F5 gives an empty configuration.
      resolveDebugConfiguration: async (_, launch: Launch) =>
        launch.request ? launch : withDefaults(launch, await machineFor(undefined)),
      resolveDebugConfigurationWithSubstitutedVariables: (folder, launch) =>
        withInputs(outlines, folder, launch),
    }),
    command('debug', async (target: Target) => startDebugging(await machineFor(target), testNameOf(target))),
  );
}

/** Debugs the document's machine, or one of its tests. */
export function startDebugging(document: vscode.TextDocument, test?: string): Promise<void> {
  return launchWith(document, { test });
}

/** Opens the debugger at the end of a run that a search has found, in place of an earlier such session. */
export async function startReplay(
  document: vscode.TextDocument,
  set: Assignments,
  replay: Replay,
): Promise<void> {
  const session = vscode.debug.activeDebugSession;
  if (session?.type === DEBUG_TYPE && session.configuration.replay) await vscode.debug.stopDebugging(session);
  await launchWith(document, { set, replay });
}

async function launchWith(document: vscode.TextDocument, given: Partial<Launch>): Promise<void> {
  const launch = await withDefaults(given, document);
  if (launch) await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(document.uri), launch);
}

/** The adapter reads a file, so this saves the document. Gives undefined if the user declines. */
async function withDefaults(
  launch: Partial<Launch>,
  document: vscode.TextDocument,
): Promise<Launch | undefined> {
  const uri =
    document.isDirty || document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri;
  return (
    uri && {
      ...launch,
      type: DEBUG_TYPE,
      request: 'launch',
      name: path.basename(uri.fsPath),
      program: uri.fsPath,
    }
  );
}

async function withInputs(
  outlines: Outlines,
  folder: vscode.WorkspaceFolder | undefined,
  launch: Launch,
): Promise<Launch | undefined> {
  if (typeof launch.program !== 'string')
    throw new Error('Set "program" in launch.json to the path of a .rasm file.');
  const program = path.resolve(folder?.uri.fsPath ?? '', launch.cwd ?? '', launch.program);
  // If the file is missing or has errors, the adapter says so.
  const outline = await Promise.resolve(vscode.workspace.openTextDocument(program))
    .then((document) => outlines.fetch(document))
    .catch(() => undefined);
  // A test sets its own inputs.
  const mustAsk = outline && !outline.hasErrors && launch.test === undefined;
  const answers = await askAll(mustAsk ? missingInputs(outline, launch.set) : []);
  if (!answers) return undefined;
  // The Debug Console shares the panel with the Timeline, and would cover it. Without debugging, it has the result.
  const internalConsoleOptions = opensTimeline(launch) ? 'neverOpen' : 'openOnSessionStart';
  return { internalConsoleOptions, ...launch, program, set: { ...launch.set, ...answers } };
}

export function opensTimeline(launch: Launch): boolean {
  return !launch.noDebug && vscode.workspace.getConfiguration().get('revasm.timeline.openOnDebug', true);
}
