import * as vscode from 'vscode';
import { command } from './commands';
import { machineFor, nameOf, toRange } from './documents';
import type { Target } from './documents';
import { count, messageOf, plain } from './messages';
import type { Outlines } from './outlines';
import type { Outline, TestResult } from './protocol';
import type { Server } from './server';

const MACHINES = '**/*.rasm';

/** Shows `test` blocks in the Test Explorer, under their files, and runs them in the server. */
export class TestExplorer implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController('revasm', 'revasm');
  private readonly profile: vscode.TestRunProfile;
  private readonly disposables: vscode.Disposable;

  constructor(
    private readonly server: Server,
    outlines: Outlines,
  ) {
    this.controller.resolveHandler = this.controller.refreshHandler = () => this.scanWorkspace();
    this.profile = this.controller.createRunProfile('Run', vscode.TestRunProfileKind.Run, (request, token) =>
      this.run(request, token),
    );
    const watcher = vscode.workspace.createFileSystemWatcher(MACHINES);
    const forget = (uri: vscode.Uri) => this.controller.items.delete(uri.toString());
    this.disposables = vscode.Disposable.from(
      this.controller,
      watcher,
      watcher.onDidCreate((uri) => this.scan(uri)),
      watcher.onDidChange((uri) => this.scan(uri)),
      watcher.onDidDelete(forget),
      outlines.onDidChange((document) => this.list(document.uri, outlines.peek(document))),
      vscode.workspace.onDidCloseTextDocument(({ uri }) => {
        if (!vscode.workspace.getWorkspaceFolder(uri)) forget(uri);
        else if (uri.path.endsWith('.rasm')) void this.scan(uri);
      }),
      command('test', (target: Target) => this.runTarget(target)),
    );
  }

  dispose(): void {
    this.disposables.dispose();
  }

  private async scanWorkspace(): Promise<void> {
    const known = [...this.controller.items].flatMap(([, { uri }]) => (uri?.scheme === 'file' ? [uri] : []));
    const files = [...known, ...(await vscode.workspace.findFiles(MACHINES))];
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
    const name = target instanceof vscode.Uri ? undefined : target?.name;
    const item = name === undefined ? file : file?.children.get(idOf(name));
    if (!item)
      throw new Error(`${nameOf(document.uri)} has no ${name === undefined ? 'tests' : 'such test'}.`);
    await this.run(new vscode.TestRunRequest([item], undefined, this.profile));
  }

  private async run(request: vscode.TestRunRequest, token?: vscode.CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request);
    const cancellation = token ?? run.token;
    const wanted = (item: vscode.TestItem) => !request.exclude?.includes(item);
    const tests = (request.include ?? itemsOf(this.controller.items))
      .filter(wanted)
      .flatMap((item) => (item.parent ? [item] : itemsOf(item.children).filter(wanted)));
    for (const test of tests) run.enqueued(test);
    for (const test of tests) {
      if (!test.uri || cancellation.isCancellationRequested) continue;
      run.started(test);
      try {
        const argument = { uri: test.uri.toString(), name: nameFrom(test.id) };
        const start = performance.now();
        const results = await this.server.execute('revasm.test', argument, cancellation);
        record(run, test, test.uri, results, performance.now() - start);
      } catch (error) {
        if (error instanceof vscode.CancellationError) run.skipped(test);
        else run.errored(test, new vscode.TestMessage(messageOf(error)));
      }
    }
    run.end();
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
