import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Debugger, debug, example } from './client.js';

const SUM = `external e(i): Nat
dynamic k: Nat
dynamic total: Nat
program
  if k < 3 then
    k := k + 1
    total := total + e(k)
  end
end`;

const answer = (client, location, value) => client.move('revasm/answer', { location, value });
const command = (client, expression) => client.move('evaluate', { expression, context: 'repl' });

test('an unanswered external stops and asks, and the answer resumes what was interrupted', async (t) => {
  const client = await debug(t, SUM);
  assert.equal((await client.frames())[0].name, 'step 0 · green light needs an answer');
  assert.equal((await client.move('next')).description, 'Waiting for an answer for e(0)');
  assert.deepEqual(await client.shown('Inputs and externals'), ['e(0) = (needs an answer)']);
  assert.deepEqual([client.events('revasm/ask'), (await client.frames())[0].line], [[{ location: 'e(0)', type: 'Nat' }], 7]);
  await assert.rejects(client.ask('revasm/answer', { location: 'e(0)', value: '-1' }), /must be of type `Nat`/);
  await assert.rejects(client.ask('revasm/answer', { location: 'k', value: '1' }), /`k` is not an input or an external/);
  assert.equal((await answer(client, 'e(0)', '5')).reason, 'step');
  assert.deepEqual(await client.shown('State'), ['k = 1', 'total = 5']);

  await client.move('continue');
  assert.equal((await answer(client, 'e(1)', 'total * 10')).description, 'Waiting for an answer for e(2)');
  assert.equal((await answer(client, 'e(2)', '100')).description, 'Terminal after 3 steps');
});

test('answers are replayed going forwards again, unless one is replaced', async (t) => {
  const client = await debug(t, SUM);
  await client.move('continue');
  for (const value of [1, 10, 100]) await command(client, `:answer ${value}`);
  await client.move('reverseContinue');
  assert.deepEqual(await client.shown('Inputs and externals'), ['e(0) = 1']);
  await client.move('continue');
  assert.deepEqual([await client.value('total'), client.events('revasm/ask').length], ['111', 3]);

  await client.move('revasm/goto', { step: 1 });
  const totals = async () => (await client.ask('revasm/timeline', { terms: ['total'] })).rows[0].values;
  assert.deepEqual(await totals(), ['0', '1', '11', '111']);
  await command(client, ':answer e(1) = 20');
  assert.deepEqual([await client.step(), await totals()], [1, ['0', '1']]);
  await client.move('continue');
  assert.deepEqual(await totals(), ['0', '1', '21', '121']);
});

test(':always answers later steps too, and the launch can answer all', async (t) => {
  const client = await debug(t, example('crossing'));
  await client.move('next');
  await command(client, ':answer false');
  await command(client, ':always pressed = true');
  await client.move('revasm/goto', { step: 20 });
  await client.move('revasm/goto', { step: 0 });
  await client.move('revasm/goto', { step: 2 });
  assert.deepEqual([await client.value('cars'), client.events('revasm/ask').length], ['Amber', 1]);

  const launched = await debug(t, SUM, { set: { e: '2' } });
  await launched.move('continue');
  assert.equal(await launched.value('total'), '6');
  await assert.rejects(launched.console(':answer 1'), /nothing is being asked/);
});

test('a breakpoint behind a question is hit once that is answered', async (t) => {
  const client = await debug(t, 'external go: Bool\ndynamic x\nprogram\n  if go then\n    x := 1\n  end\nend');
  await client.breakAt('x := 1');
  await client.move('continue');
  assert.equal((await answer(client, 'go', 'true')).reason, 'breakpoint');
  assert.equal(await client.step(), 0);
});

test('a question on the line of a breakpoint does not make it stop twice', async (t) => {
  const client = await debug(t, SUM);
  await client.breakAt('e(k)');
  assert.equal((await client.move('continue')).reason, 'breakpoint');
  assert.equal((await client.move('continue')).reason, 'question');
  assert.equal((await answer(client, 'e(0)', '1')).reason, 'breakpoint');
  assert.equal(await client.step(), 1);
});

test('stepIn goes on to the assignment that asked', async (t) => {
  const client = await debug(t, SUM);
  assert.deepEqual(await client.reach('stepIn'), [0, 6]);
  assert.equal((await client.move('stepIn')).reason, 'question');
  assert.deepEqual(await client.reach('revasm/answer', { location: 'e(0)', value: '1' }), [0, 7]);
});

test('init may ask too', async (t) => {
  const client = new Debugger(t, 'external e\ndynamic x\ninit\n  x := e\nend\nprogram skip end');
  await client.begin();
  assert.equal((await client.frames())[0].name, 'init');
  assert.deepEqual(client.events('revasm/ask'), [{ location: 'e', type: null }]);
  assert.equal((await answer(client, 'e', '"a"')).reason, 'entry');
  assert.deepEqual(await client.shown('State'), ['x = "a"']);
});

test('a random external shows the answer that the step will use', async (t) => {
  const client = await debug(t, 'external die = pick(1..10^6)\ndynamic x\nprogram\n  x := die\nend');
  const [shown] = await client.shown('Inputs and externals');
  await client.move('next');
  assert.equal(shown, `die = ${await client.value('x')}`);
});

test('a question lists the values of an enum or Boolean type', async (t) => {
  const client = await debug(t, 'enum C = {Red, Green}\nexternal c: C?\nexternal b: Bool\ndynamic x\nprogram x := [c, b] end');
  await client.move('next');
  await answer(client, 'c', 'Red');
  assert.deepEqual(client.events('revasm/ask').map((it) => it.values), [['Red', 'Green', 'nil'], ['false', 'true']]);
  assert.match(client.output(), /for c \(Red, Green, nil\)/);
});
