// The independent client, with what a user does and sees as its methods.

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Transform } from 'node:stream';
import { DebugClient } from '@vscode/debugadapter-testsupport';

assert.ok(process.env.REVASM, 'set REVASM to the revasm binary');
export const binary = path.resolve(process.env.INIT_CWD ?? '.', process.env.REVASM);

const THREAD = { threadId: 1 };

export function example(name) {
  return readFileSync(new URL(`../../examples/${name}.rasm`, import.meta.url), 'utf8');
}

/**
 * The adapter flushes a response with its events, but its line-buffered output writes the last body
 * apart. Joined again, they have all arrived when a test sees the first.
 */
function joinLastBody() {
  let held = Buffer.alloc(0);
  return new Transform({
    transform(chunk, _encoding, done) {
      const all = Buffer.concat([held, chunk]);
      const endsInHeader = all.subarray(-4).toString() === '\r\n\r\n';
      held = endsInHeader ? all : Buffer.alloc(0);
      done(null, endsInHeader ? undefined : all);
    },
  });
}

export class Debugger extends DebugClient {
  /** Every response and event, in the order of arrival. */
  messages = [];

  /** Starts an adapter that lives as long as the test, and saves `source` for it to debug. */
  constructor(test, source = '') {
    super(binary, 'dap', 'revasm');
    this.defaultTimeout = 120_000;
    const folder = mkdtempSync(path.join(tmpdir(), 'revasm dép '));
    this.program = path.join(folder, 'machine.rasm');
    this.save(source);
    this.process = spawn(binary, ['dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
    this.exited = once(this.process, 'exit');
    this.connect(this.process.stdout.pipe(joinLastBody()), this.process.stdin);
    test.after(async () => {
      this.process.kill();
      await this.exited;
      rmSync(folder, { recursive: true });
    });
  }

  dispatch(body) {
    this.messages.push(JSON.parse(body));
    super.dispatch(body);
  }

  save(source) {
    this.source = String(source);
    writeFileSync(this.program, source);
  }

  /** The number of the first line that holds `text`. */
  lineOf(text) {
    const index = this.source.split(/\r\n?|\n/).findIndex((line) => line.includes(text));
    assert.ok(index >= 0, `no line holds ${text}`);
    return index + 1;
  }

  async ask(command, args) {
    return (await this.send(command, args)).body;
  }

  /** Sends a request that moves the machine, and gives the body of the `stopped` that follows. */
  async move(command, args = THREAD) {
    const from = this.messages.length;
    const [stopped, response] = await Promise.all([this.waitForEvent('stopped'), this.send(command, args)]);
    assert.ok(stopped.seq > response.seq, `${command} is answered before its stop`);
    assert.equal(stopped.body.threadId, 1);
    assert.equal(stopped.body.allThreadsStopped, true);
    this.recent = this.messages.slice(from);
    return stopped.body;
  }

  /** Launches, lets `configure` set breakpoints, and gives the first stop. */
  async begin(launch = {}, configure = async () => {}) {
    await this.launch({ program: this.program, stopOnEntry: true, ...launch });
    await configure();
    return this.move('configurationDone', {});
  }

  async frames() {
    return (await this.ask('stackTrace', THREAD)).stackFrames;
  }

  async step() {
    const frame = (await this.frames()).find(({ name }) => name.startsWith('step '));
    return Number(frame.name.split(' ')[1].replaceAll(',', ''));
  }

  /** Moves, and tells where to: `[step, line]`. */
  async reach(command, args) {
    await this.move(command, args);
    return [await this.step(), (await this.frames())[0].line];
  }

  /** The steps at which `count` moves stop. */
  async stops(command, count) {
    const steps = [];
    while (steps.length < count) steps.push((await this.reach(command))[0]);
    return steps;
  }

  async value(expression, frameId = 1, context = 'watch') {
    return (await this.ask('evaluate', { expression, frameId, context })).result;
  }

  async console(expression) {
    return this.value(expression, 1, 'repl');
  }

  async children(parent, page = {}) {
    return (await this.ask('variables', { variablesReference: parent.variablesReference, ...page })).variables;
  }

  async scope(name, frameId = 1) {
    return (await this.ask('scopes', { frameId })).scopes.find((scope) => scope.name === name);
  }

  /** A scope as `name = value` lines. */
  async shown(name, frameId) {
    return lines(await this.children(await this.scope(name, frameId)));
  }

  /** Each breakpoint is a piece of its line's text, or `{at: text, …options}`. */
  async breakAt(...wanted) {
    const breakpoints = wanted
      .map((it) => (typeof it === 'string' ? { at: it } : it))
      .map(({ at, ...options }) => ({ line: at && this.lineOf(at), ...options }));
    return (await this.ask('setBreakpoints', { source: { path: this.program }, breakpoints })).breakpoints;
  }

  async watch(name, options = {}) {
    const { dataId } = await this.ask('dataBreakpointInfo', { name });
    return (await this.ask('setDataBreakpoints', { breakpoints: [{ dataId, ...options }] })).breakpoints[0];
  }

  events(name) {
    return this.messages.filter((message) => message.event === name).map((message) => message.body);
  }

  output() {
    return this.events('output').map((body) => body.output).join('');
  }
}

export function lines(variables) {
  return variables.map(({ name, value }) => `${name} = ${value}`);
}

/** A debugger that has stopped on entry to `source`. */
export async function debug(test, source, launch) {
  const client = new Debugger(test, source);
  await client.begin(launch);
  return client;
}
