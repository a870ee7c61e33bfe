import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { Debugger, binary, debug, example } from './client.js';
import { COUNTER, ENDLESS, NESTED } from './programs.js';

const names = async (client) => (await client.frames()).map(({ name, line }) => `${line}: ${name}`);

test('next and stepBack move a whole step', async (t) => {
  const client = await debug(t, COUNTER);
  assert.deepEqual(await names(client), ['2: step 0 · green light on']);
  assert.deepEqual(await client.stops('next', 3), [1, 2, 3]);
  assert.equal((await client.move('stepBack')).reason, 'step');
  assert.deepEqual(await client.shown('State'), ['x = 2']);
});

test('both ends of the run are stops, from which the user turns round', async (t) => {
  const client = await debug(t, COUNTER);
  for (const command of ['stepBack', 'reverseContinue']) assert.deepEqual(await client.reach(command), [0, 2]);
  for (const command of ['continue', 'continue', 'next', 'stepIn', 'stepOut']) {
    assert.equal((await client.move(command)).description, 'Terminal after 10 steps');
  }
  assert.deepEqual(await names(client), ['2: step 10 · green light off']);
  assert.deepEqual(await client.shown('Updates'), ['(none) = the state is terminal']);
  assert.deepEqual(await client.stops('stepBack', 1), [9]);
  assert.equal((await client.move('reverseContinue')).reason, 'entry');
  assert.deepEqual([await client.value('x'), client.events('terminated')], ['0', []]);
});

test('stepIn walks through the assignments, with calls as the stack and bound names as locals', async (t) => {
  const client = await debug(t, NESTED);
  await client.move('next');
  await client.move('stepIn');
  assert.deepEqual(await names(client), ['4: Put(1, 11)', '8: Fill(10)', '16: step 1 · green light on']);
  await client.move('stepIn');
  assert.deepEqual(await client.shown('Locals', 1), ['i = 2', 'v = 12']);
  assert.deepEqual(await client.shown('Locals', 2), ['base = 10', 'j = 2']);
  assert.equal(await client.scope('Locals', 3), undefined);
  assert.deepEqual([await client.value('f(i) + v'), await client.value('base * j', 2)], ['14', '20']);
  const page = await client.ask('stackTrace', { threadId: 1, startFrame: 1, levels: 1 });
  assert.deepEqual([page.stackFrames.map((it) => it.id), page.totalFrames], [[2], 3]);
  assert.deepEqual(await client.reach('stepIn'), [1, 18]);
  assert.deepEqual(await client.reach('stepIn'), [2, 14]);
});

test('from inside a step, stepOut and next finish it and stepBack undoes the one before', async (t) => {
  const client = await debug(t, NESTED);
  for (const [command, step] of [['stepOut', 1], ['next', 2], ['stepBack', 1]]) {
    await client.move('stepIn');
    assert.deepEqual(await client.reach(command), [step, 14]);
  }
});

test('a program that never halts answers while it runs, pauses, and steps back', async (t) => {
  const client = await debug(t, ENDLESS);
  await client.continueRequest({ threadId: 1 });
  while (Number(await client.value('n')) < 1000);
  assert.equal((await client.move('pause')).reason, 'pause');
  const [step, x] = [await client.step(), Number(await client.value('x'))];
  await client.move('stepBack');
  assert.equal(await client.value('[n, x * 7 mod 1009]'), `[${step - 1}, ${x}]`);
  await client.move('reverseContinue');
  assert.deepEqual(await client.shown('State'), ['n = 0', 'x = 1']);
});

test('an endless step can be paused, and shown', async (t) => {
  const client = new Debugger(t, 'dynamic x\nprogram\n  x := forall i in 1..10^15 holds i > 0\nend');
  await client.launch({ program: client.program });
  await client.configurationDoneRequest();
  await client.move('pause');
  assert.deepEqual(await names(client), ['2: step 0 · green light not known']);
  assert.deepEqual(await client.shown('Updates'), ['(not known) = the coming step takes too long to show']);
});

test('at the limit of the history the run pauses and says so, until the limit is raised', async (t) => {
  const client = await debug(t, ENDLESS, { historyLimit: 0.125 });
  const stop = await client.move('continue');
  assert.equal(stop.reason, 'pause');
  assert.match(stop.description, /history has reached the limit of 131,072 bytes/);
  assert.match(client.output(), /`:limit MEGABYTES`/);
  const full = await client.step();
  assert.deepEqual(await client.stops('stepBack', 1), [full - 1]);
  assert.match(await client.console(':limit 1'), /at most 1,048,576 bytes/);
  assert.match((await client.move('continue')).description, /1 MiB/);
  assert.ok((await client.step()) > 2 * full);
});

test('revasm/goto moves either way past breakpoints, and no further than the end', async (t) => {
  const client = await debug(t, COUNTER);
  await client.breakAt('x := x + 1');
  for (const [step, reached] of [[7, 7], [2, 2], [2, 2], [1e12, 10]]) {
    assert.equal((await client.move('revasm/goto', { step })).reason, 'goto');
    assert.ok(client.recent.some((message) => message.event === 'continued'));
    assert.equal(await client.value('x'), String(reached));
  }
});

test("going back does not rely on the file's own inverse", async (t) => {
  const client = await debug(t, `${COUNTER}inverse\n  x := 99\nend`);
  await client.move('continue');
  await client.move('stepBack');
  assert.equal(await client.value('x'), '9');
});

const CHANCE = `dynamic x: Nat
dynamic seen: Set
dynamic f(i, j)
external die = pick(1..6)
rule Note(v)
  seq f(v, x mod 2) := die; seen := seen union {f(v, x mod 2)} end
end
program
  if size(seen) < 6 then
    choose v in 1..4 do Note(v) || x := x * v mod 7 + die end
  end
end`;

/** As `run --json` lists it. */
async function state(client) {
  const entries = [];
  for (const symbol of await client.children(await client.scope('State'))) {
    const isFunction = /else [^]*\}$/.test(symbol.value);
    const locations = !isFunction ? [symbol] : symbol.variablesReference ? await client.children(symbol) : [];
    for (const { name } of locations) entries.push([name, await client.value(name, 1, 'clipboard')]);
  }
  return Object.fromEntries(entries);
}

const WALKED = { sort: example('sort'), bisection: example('bisection'), karger: example('karger'), NESTED, CHANCE };
for (const [index, [name, source]] of Object.entries(WALKED).entries()) {
  test(`after any walk through ${name}, the state is that of a fresh run to the same step`, async (t) => {
    let random = index + 1;
    const below = (bound) => (random = (random * 48271) % 2147483647) % bound;
    const client = await debug(t, source, { seed: index });
    const fresh = new Map();
    const moves = ['next', 'next', 'stepBack', 'stepBack', 'stepIn', 'stepOut', 'continue', 'reverseContinue', 'revasm/goto'];
    for (let turn = 0; turn < 80; turn++) {
      if (below(8) === 0) await client.breakAt({ line: 1 + below(source.split('\n').length) });
      if (below(8) === 0) await client.ask('revasm/timeline');
      const [step] = await client.reach(moves[below(moves.length)], { threadId: 1, step: below(12) });
      if (!fresh.has(step)) {
        const args = ['run', client.program, '--json', '--seed', `${index}`, '--steps', `${step}`];
        fresh.set(step, JSON.parse(execFileSync(binary, args)));
      }
      assert.deepEqual([step, await state(client)], [fresh.get(step).steps, fresh.get(step).state]);
    }
    assert.ok(fresh.size >= 4, 'the walk visits several states');
  });
}
