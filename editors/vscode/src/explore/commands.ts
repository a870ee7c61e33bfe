// Explore, and what can be done with a counterexample. The search works on the editor's text, saved or not.
import * as vscode from 'vscode';
import { command } from '../commands';
import { startReplay } from '../debug/launch';
import { machineFor, nameOf, testNameOf } from '../documents';
import type { Target } from '../documents';
import { abridge, plain } from '../messages';
import type { Outlines } from '../outlines';
import { askAll, missingInputs } from '../prompts';
import type { Assignments, ExploreReport } from '../protocol';
import { comment } from '../report';
import type { Server } from '../server';
import { GraphPanel } from './graphPanel';

const MAX_SUMMARY = 300;

interface Search {
  document: vscode.TextDocument;
  set: Assignments;
  deadlock: boolean;
}

export function registerExploring(
  server: Server,
  outlines: Outlines,
  output: vscode.OutputChannel,
  extensionUri: vscode.Uri,
): vscode.Disposable {
  const panel = new GraphPanel(extensionUri);

  async function searchFor(target: Target, deadlock: boolean): Promise<Search> {
    const document = await machineFor(target);
    const outline = await outlines.fetch(document);
    const set = await askAll(outline.hasErrors ? [] : missingInputs(outline));
    if (!set) throw new vscode.CancellationError();
    return { document, set, deadlock };
  }

  /** Also keeps the graph, so that showing it takes no second search. */
  async function run({ document, set, deadlock }: Search) {
    const { version } = document;
    const title = plain(`Exploring ${nameOf(document.uri)}`);
    const argument = { uri: document.uri.toString(), set, deadlock, graph: true };
    const report = await vscode.window.withProgress(
      { title, location: vscode.ProgressLocation.Notification, cancellable: true },
      (progress, token) =>
        server.executeWithProgress(
          'revasm.explore',
          argument,
          (message) => progress.report({ message }),
          token,
        ),
    );
    const { graph, summary } = report;
    const showGraph = graph && (() => panel.show({ document, version, set, graph, summary }));
    return { report, showGraph };
  }

  async function explore(search: Search): Promise<void> {
    const { report, showGraph } = await run(search);
    const name = nameOf(search.document.uri);
    output.replace(`${comment(name)}\n${report.text}`);
    if (hasRun(report)) output.show(true);
    const message = plain(abridge(`${name}: ${report.summary}`, MAX_SUMMARY));
    const buttons = showGraph ? ['Show State Graph'] : [];
    const answer =
      report.status === 'holds'
        ? vscode.window.showInformationMessage(message, ...buttons)
        : vscode.window.showWarningMessage(message, ...buttons);
    void answer.then((choice) => choice && showGraph?.());
  }

  async function counterexampleOf(target: Target) {
    const document = await machineFor(target);
    return { document, argument: { uri: document.uri.toString(), name: testNameOf(target) } };
  }

  return vscode.Disposable.from(
    panel,
    command('explore', async (target: Target) => explore(await searchFor(target, false))),
    command('exploreDeadlocks', async (target: Target) => explore(await searchFor(target, true))),
    command('stateGraph', async (target: Target) => {
      const { report, showGraph } = await run(await searchFor(target, false));
      if (!showGraph) throw new Error(`There is no graph to draw. The search was ${report.summary}`);
      showGraph();
    }),
    command('debugCounterexample', async (target: Target) => {
      const { document, argument } = await counterexampleOf(target);
      const { set, replay } = await server.execute('revasm.counterexample', argument);
      await startReplay(document, set, replay);
    }),
    command('addCounterexample', async (target: Target) => {
      const { document, argument } = await counterexampleOf(target);
      await server.execute('revasm.addCounterexample', argument);
      const end = new vscode.Position(document.lineCount - 1, 0);
      await vscode.window.showTextDocument(document, { selection: new vscode.Range(end, end) });
    }),
  );
}

function hasRun(report: ExploreReport): boolean {
  return report.run !== undefined || report.explanations !== undefined;
}
