import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';
import { Debugger, debug, example } from './client.js';
import { COUNTER, ENDLESS } from './programs.js';

test('the capabilities are those that these tests cover', async (t) => {
  const client = new Debugger(t);
  const [, response] = await Promise.all([client.waitForEvent('initialized'), client.initializeRequest()]);
  assert.deepEqual(client.messages.map((it) => it.type), ['response', 'event']);
  assert.deepEqual(Object.keys(response.body).sort(), [
    'completionTriggerCharacters', // evaluate.test.js
    'exceptionBreakpointFilters', // exceptions.test.js
    'supportsBreakpointLocationsRequest', // breakpoints.test.js
    'supportsClipboardContext', // evaluate.test.js
    'supportsCompletionsRequest', // evaluate.test.js
    'supportsConditionalBreakpoints', // breakpoints.test.js
    'supportsConfigurationDoneRequest', // here
    'supportsDataBreakpoints', // data.test.js
    'supportsEvaluateForHovers', // evaluate.test.js
    'supportsExceptionInfoRequest', // exceptions.test.js
    'supportsFunctionBreakpoints', // breakpoints.test.js
    'supportsHitConditionalBreakpoints', // breakpoints.test.js
    'supportsLogPoints', // breakpoints.test.js
    'supportsRestartRequest', // here
    'supportsStepBack', // stepping.test.js
    'supportsTerminateRequest', // here
  ]);
});

test('the library\'s own launch sequence hits a breakpoint', async (t) => {
  const client = new Debugger(t, example('sort'));
  await client.hitBreakpoint({ program: client.program }, { path: client.program, line: client.lineOf('l := l + 1') });
  assert.deepEqual((await client.threadsRequest()).body.threads, [{ id: 1, name: 'Sort' }]);
});

test('nothing runs before configurationDone, which may also come before the launch', async (t) => {
  const late = new Debugger(t, COUNTER);
  await late.launch({ program: late.program });
  await late.threadsRequest();
  assert.deepEqual(late.events('stopped'), []);
  assert.equal((await late.move('configurationDone', {})).description, 'Terminal after 10 steps');

  const early = new Debugger(t, COUNTER);
  await early.initializeRequest();
  await early.configurationDoneRequest();
  assert.equal((await early.move('launch', { program: early.program, stopOnEntry: true })).reason, 'entry');
});

test('a launch takes inputs and a seed', async (t) => {
  const source = 'input n\ninput s\ndynamic x\nprogram\n  choose v in 1..n do x := v end\nend';
  const picks = [];
  for (const seed of [1, 1, 2]) {
    const client = await debug(t, source, { set: { n: 1_000_000, s: '"é"' }, seed });
    assert.deepEqual(await client.shown('Inputs and externals'), ['n = 1000000', 's = "é"']);
    await client.move('next');
    picks.push(await client.value('x'));
  }
  assert.equal(picks[0], picks[1]);
  assert.notEqual(picks[0], picks[2]);
});

test('a launch that cannot be fails with the cause and the place, and another may follow', async (t) => {
  const client = new Debugger(t);
  const fails = (source, message, launch) => {
    client.save(source);
    return assert.rejects(client.launchRequest({ program: client.program, ...launch }), { message });
  };
  await client.initializeRequest();
  await fails('dynamic κ\nprogram\n  κ := y\n  κ := z\nend', /machine\.rasm:3:8: error\[unknown-symbol\]: .*`y`/);
  await fails(Buffer.from('dynamic \xa6\xc5', 'latin1'), /error\[syntax\].*\n.*not UTF-8/);
  await fails('dynamic x', /no `program`/);
  await fails('input n\nprogram skip end', /machine\.rasm:1:7: .*`n` has no value; give one in the launch's `set`/);
  await fails(COUNTER, /`m` is not an input/, { set: { m: '1' } });
  await fails(COUNTER, /set: write the term for `m` as a string/, { set: { m: [1] } });
  await fails(COUNTER, /seed: invalid/, { seed: -1 });
  await fails(COUNTER, /positive number/, { historyLimit: 0 });
  await fails(COUNTER, /cannot read .*nowhere\.rasm/, { program: `${client.program}/../nowhere.rasm` });
  await fails(Buffer.from('\x7fELF\x02\x01\x01\0\0\0\0\0', 'latin1'), /seems to be/);
  client.save(COUNTER);
  assert.equal((await client.begin()).reason, 'entry');
  await assert.rejects(client.launchRequest({ program: client.program }), /launched already/);
});

test('a relative program starts in cwd', async (t) => {
  const client = new Debugger(t, COUNTER);
  await client.begin({ program: 'machine.rasm', cwd: path.dirname(client.program) });
  assert.equal((await client.frames())[0].source.path, client.program);
});

test('an unknown launch argument gets a warning, also when the launch fails', async (t) => {
  const client = new Debugger(t, `input n\n${COUNTER}`);
  await assert.rejects(client.launch({ program: client.program, sets: { n: 1 } }), /has no value.*\n.*`sets` is ignored; did you mean `set`\?/);
  await client.begin({ set: { n: 1 }, stoponentry: true, colour: 1, name: 'a', preLaunchTask: 'b', __sessionId: 'c' });
  assert.deepEqual(client.output().match(/`\w+` is ignored; \w+/g), ['`stoponentry` is ignored; did', '`colour` is ignored; the']);
});

test('a restart that names no program changes only the arguments that it gives', async (t) => {
  const client = await debug(t, `input n\n${COUNTER}`, { set: { n: 1 } });
  for (const [given, n] of [[{}, '1'], [[], '1'], [{ set: { n: 2 } }, '2']]) {
    assert.equal((await client.move('restart', { arguments: given })).reason, 'entry');
    assert.equal(await client.value('n'), n);
  }
  await assert.rejects(client.send('restart', { arguments: 5 }), /bad arguments for `restart`/);
});

test('noDebug ignores breakpoints, prints the state and ends', async (t) => {
  for (const [source, output, exitCode] of [
    [COUNTER, /^x = 10\nterminal after 10 steps\n$/, 0],
    [`${COUNTER}invariant x < 2`, /^x = 2\n.*:7:11: error\[invariant\].*\nfailed after 2 steps\n$/, 1],
  ]) {
    const client = new Debugger(t, source);
    await client.launch({ program: client.program, noDebug: true, stopOnEntry: true });
    await client.breakAt('x := x + 1');
    await Promise.all([client.waitForEvent('terminated'), client.configurationDoneRequest()]);
    assert.match(client.output(), output);
    assert.deepEqual([client.events('exited'), client.events('stopped')], [[{ exitCode }], []]);
  }
});

test('restart reads the file again, and keeps the session if it cannot', async (t) => {
  const client = await debug(t, COUNTER);
  const [breakpoint] = await client.breakAt({ at: 'x := x + 1', hitCondition: '3' });
  assert.deepEqual(await client.reach('continue'), [2, 4]);

  client.save('oops');
  await assert.rejects(client.restartRequest({}), /error\[syntax\]/);
  assert.equal(await client.value('x'), '2');

  client.save(COUNTER.replace('    x := x + 1', '\n    x := x + 2'));
  assert.equal((await client.move('restart', {})).reason, 'entry');
  assert.deepEqual(client.events('breakpoint').map((it) => [it.breakpoint.id, it.breakpoint.line]), [[breakpoint.id, 5]]);
  assert.deepEqual(await client.reach('restart', { arguments: { program: client.program } }), [2, 5]);
  assert.equal(await client.value('x'), '4');
});

test('terminate ends a run that never halts, with or without debugging', async (t) => {
  for (const noDebug of [false, true]) {
    const client = new Debugger(t, ENDLESS);
    await client.launch({ program: client.program, noDebug });
    await client.configurationDoneRequest();
    await Promise.all([client.waitForEvent('terminated'), client.terminateRequest()]);
    await assert.rejects(client.nextRequest({ threadId: 1 }), /no program/);
  }
});

test('the adapter exits on disconnect, and when the client goes away, even in an endless step', async (t) => {
  const source = 'dynamic x\nprogram\n  x := forall i in 1..10^15 holds i > 0\nend';
  for (const leave of [(client) => client.disconnectRequest(), (client) => client.process.stdin.end()]) {
    const client = new Debugger(t, source);
    await client.launch({ program: client.program });
    await client.configurationDoneRequest();
    await leave(client);
    assert.deepEqual(await client.exited, [0, null]);
  }
});

test('files as people save them have the same places', async (t) => {
  const source = '// é\ndynamic x\nprogram\n\tif x = nil then x := "é" end\nend';
  for (const bytes of [
    Buffer.from(`\ufeff${source.replaceAll('\n', '\r\n')}`),
    Buffer.from(source.replaceAll('\n', '\r')),
    Buffer.from(`\ufeff${source}`, 'utf16le'),
    Buffer.from(source, 'latin1'),
  ]) {
    const client = await debug(t, bytes);
    await client.breakAt({ line: 4 });
    await client.move('continue');
    const [{ line, column, endColumn, source: file }] = await client.frames();
    assert.deepEqual([line, column, endColumn, file.path], [4, 18, 26, client.program]);
    assert.deepEqual(await client.shown('Updates'), ['x = "é"']);
    assert.equal(/1:4: warning\[encoding\]/.test(client.output()), bytes.length === source.length);
  }
});

test('places count from where the client does, in UTF-16 units', async (t) => {
  const client = new Debugger(t, 'dynamic x\nprogram\n  /* 😀 */ x := 1\nend');
  await client.initializeRequest({ adapterID: 'revasm', linesStartAt1: false, columnsStartAt1: false });
  await client.launchRequest({ program: client.program });
  await client.breakAt({ line: 2 });
  await client.move('configurationDone', {});
  const [{ line, column }] = await client.frames();
  assert.deepEqual([line, column], [2, 11]);
});

test('a malformed request gets an error, and debugging goes on', async (t) => {
  const client = await debug(t, COUNTER);
  const framed = (body) => `Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`;
  for (const [text, message] of [
    [framed('{"seq": 9000, "type": "req'), /not valid JSON/],
    [framed('['.repeat(200_000)), /not valid JSON/],
    [framed('[1]'), /a request needs/],
    [framed('{"seq": 9000, "type": "request"}'), /a request needs/],
    [framed('{"seq": 9000, "type": "request", "command": "next", "arguments": 1}'), /must be an object/],
    [framed(' '.repeat(17 << 20)), /larger than the limit of 16 MiB/],
    ['Content-Length: many\r\n\r\n{}', /Content-Length/],
  ]) {
    const from = client.messages.length;
    client.process.stdin.write(text);
    await client.threadsRequest();
    assert.equal(client.messages[from].success, false);
    assert.match(client.messages[from].message, message);
  }
  await assert.rejects(client.send('teleport'), /`teleport` is not supported/);
  await assert.rejects(client.send('scopes', { frameId: 'top' }), /frameId: invalid type/);
  await assert.rejects(client.send('scopes', { frameId: 99 }), /no frame 99/);
  await assert.rejects(client.send('evaluate'), /missing field `expression`/);
  await assert.rejects(client.send('variables', { variablesReference: 0 }), /earlier stop/);
  await assert.rejects(client.send('revasm/goto', { step: -1 }), /step: invalid value/);
  assert.deepEqual(await client.reach('next'), [1, 2]);
});
