import * as vscode from 'vscode';
import { command, showError } from './commands';
import { startDebugging } from './debug/launch';
import { MACHINE_FILES, machineFor, nameOf, testNameOf, toRange } from './documents';
import type { Target } from './documents';
import { count, messageOf, plain } from './messages';
import type { Outlines } from './outlines';
import type { Outline, TestResult } from './protocol';
import type { Server } from './server';

type Outcomes = Record<'passed' | 'failed', vscode.TestItem[]>;

/** Shows `test` blocks in the Test Explorer, under their files, and runs them in the server. */
export class TestExplorer implements vscode.Disposable {
  private created: { controller: vscode.TestController; runProfile: vscode.TestRunProfile } | undefined;
  private readonly disposables: vscode.Disposable;

  constructor(
    private readonly server: Server,
    outlines: Outlines,
  ) {
    const watcher = vscode.workspace.createFileSystemWatcher(MACHINE_FILES);
    const forget = (uri: vscode.Uri) => this.controller.items.delete(uri.toString());
    this.disposables = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate((uri) => this.scan(uri)),
      watcher.onDidChange((uri) => this.scan(uri)),
      watcher.onDidDelete(forget),
      server.onDidChangeState(() => this.ensureCreated()),
      outlines.onDidChange((document) => this.list(document.uri, outlines.peek(document))),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        if (!this.created) return;
        if (!vscode.workspace.getWorkspaceFolder(uri)) forget(uri);
        else if (uri.path.endsWith('.rasm')) void this.scan(uri);
      }),
      command('test', (target: Target) => this.runTarget(target)),
    );
  }

  dispose(): void {
    this.disposables.dispose();
    this.created?.controller.dispose();
  }

  private get controller(): vscode.TestController {
    return this.ensureCreated().controller;
  }

  /** A controller brings the Testing view with it, so a window with no machine gets none. */
  private ensureCreated(): NonNullable<TestExplorer['created']> {
    if (this.created) return this.created;
    const controller = vscode.tests.createTestController('revasm', 'revasm');
    const { Run, Debug } = vscode.TestRunProfileKind;
    const runProfile = controller.createRunProfile('Run', Run, async (request, token) => {
      await this.run(request, token);
    });
    controller.createRunProfile('Debug', Debug, (request, token) =>
      this.debug(request, token).catch(showError),
    );
    this.created = { controller, runProfile };
    controller.resolveHandler = controller.refreshHandler = () => this.scanWorkspace();
    return this.created;
  }

  private async scanWorkspace(): Promise<void> {
    const known = [...this.controller.items].flatMap(([, { uri }]) => (uri?.scheme === 'file' ? [uri] : []));
    const files = [...known, ...(await vscode.workspace.findFiles(MACHINE_FILES))];
    for (const uri of new Map(files.map((file) => [file.toString(), file])).values()) await this.scan(uri);
  }

  /** The server reads a file that is not open. One that it cannot read has no tests to show. */
  private async scan(uri: vscode.Uri): Promise<void> {
    const outline = await this.server
      .request('revasm/outline', { uri: uri.toString() })
      .catch(() => undefined);
    this.list(uri, outline);
  }

  private list(uri: vscode.Uri, outline: Outline | undefined): void {
    const tests = outline?.tests ?? [];
    if (tests.length === 0) {
      this.controller.items.delete(uri.toString());
      return;
    }
    let file = this.controller.items.get(uri.toString());
    if (!file) {
      file = this.controller.createTestItem(uri.toString(), plain(vscode.workspace.asRelativePath(uri)), uri);
      this.controller.items.add(file);
    }
    const { children } = file;
    // Tests that share a name run together, so they are one item.
    const byName = new Map(tests.toReversed().map((test) => [test.name, test]));
    children.replace(
      [...byName.values()].map(({ name, range }) => {
        const id = idOf(name);
        const item = children.get(id) ?? this.controller.createTestItem(id, plain(name), uri);
        item.range = toRange(range);
        return item;
      }),
    );
  }

  /** For a code lens or the palette. */
  private async runTarget(target: Target): Promise<void> {
    const document = await machineFor(target);
    await this.scan(document.uri);
    const file = this.controller.items.get(document.uri.toString());
    const name = testNameOf(target);
    const item = name === undefined ? file : file?.children.get(idOf(name));
    if (!item)
      throw new Error(`${nameOf(document.uri)} has no ${name === undefined ? 'tests' : 'such test'}.`);
    await this.run(new vscode.TestRunRequest([item], undefined, this.ensureCreated().runProfile));
  }

  /** Of several tests, debugs the first that fails. */
  private async debug(request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> {
    const { passed, failed } = await this.run(request, token);
    const test = failed[0] ?? passed[0];
    if (!test?.uri || token.isCancellationRequested) return;
    await startDebugging(await vscode.workspace.openTextDocument(test.uri), nameFrom(test.id));
  }

  private async run(request: vscode.TestRunRequest, token?: vscode.CancellationToken): Promise<Outcomes> {
    const outcomes: Outcomes = { passed: [], failed: [] };
    const run = this.controller.createTestRun(request);
    const cancellation = token ?? run.token;
    const wanted = (item: vscode.TestItem) => !request.exclude?.includes(item);
    const requested = (request.include ?? itemsOf(this.controller.items))
      .filter(wanted)
      .flatMap((item) => (item.parent ? [item] : itemsOf(item.children).filter(wanted)));
    const tests = new Set(requested);
    for (const test of tests) run.enqueued(test);
    for (const test of tests) {
      if (!test.uri || cancellation.isCancellationRequested) continue;
      run.started(test);
      try {
        const argument = { uri: test.uri.toString(), name: nameFrom(test.id) };
        const start = performance.now();
        const results = await this.server.execute('revasm.test', argument, cancellation);
        record(run, test, test.uri, results, performance.now() - start);
        outcomes[results.every(({ passed }) => passed) ? 'passed' : 'failed'].push(test);
      } catch (error) {
        if (error instanceof vscode.CancellationError) run.skipped(test);
        else run.errored(test, new vscode.TestMessage(messageOf(error)));
      }
    }
    run.end();
    return outcomes;
  }
}

function record(
  run: vscode.TestRun,
  test: vscode.TestItem,
  uri: vscode.Uri,
  results: TestResult[],
  ms: number,
) {
  if (results.length === 0) throw new Error('The test is no longer in the file.');
  const failures = [];
  for (const { name, passed, steps, message, range, failureRange } of results) {
    run.appendOutput(`${name}: ${passed ? 'passed' : 'failed'} after ${count(steps, 'step')}\r\n`);
    if (passed) continue;
    const failure = new vscode.TestMessage(message ?? 'The test failed.');
    failure.location = new vscode.Location(uri, toRange(failureRange ?? range));
    failures.push(failure);
  }
  if (failures.length > 0) run.failed(test, failures, ms);
  else run.passed(test, ms);
}

// An id may be neither empty nor hold a NUL, and a test's name may.
const idOf = (name: string) => JSON.stringify(name);
const nameFrom = (id: string) => JSON.parse(id) as string;
const itemsOf = (items: vscode.TestItemCollection) => [...items].map(([, item]) => item);
