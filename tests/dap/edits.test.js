// The file is edited while it is being debugged.

import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { test } from 'node:test';
import { debug } from './client.js';
import { COUNTER } from './programs.js';

const ASKING = `enum Mode = {Slow, Fast}
external mode: Mode
dynamic total: Nat
program
  total := total + if mode = Fast then 10 else 1 end
end
`;

const command = (client, expression) => client.move('evaluate', { expression, context: 'repl' });

test('places follow their lines into the saved file, and the change is reported once', async (t) => {
  const client = await debug(t, COUNTER);
  client.save(`// one\n// two\n${COUNTER}`);
  const [breakpoint] = await client.breakAt('x := x + 1');
  assert.deepEqual([breakpoint.verified, breakpoint.line], [true, 6]);
  assert.deepEqual(await client.reach('continue'), [0, 6]);
  assert.equal((await client.frames())[0].source.path, client.program);
  const { breakpoints } = await client.ask('breakpointLocations', { source: { path: client.program }, line: 6 });
  assert.deepEqual(breakpoints, [{ line: 6, column: 5 }]);
  assert.equal(client.output().match(/machine\.rasm has changed.*:reload/g).length, 1);
});

test('a changed line is shown in the launched text, which takes breakpoints', async (t) => {
  const client = await debug(t, COUNTER);
  client.save(COUNTER.replace('x + 1', 'x + 2'));
  const [refused] = await client.breakAt('x + 2');
  assert.deepEqual([refused.verified, refused.message], [false, 'this line has changed since the launch; restart to stop here']);
  await client.move('stepIn');
  const [{ source, line }] = await client.frames();
  assert.deepEqual([source.name, source.path, line], ['machine (as launched).rasm', undefined, 4]);
  const { sourceReference } = source;
  assert.equal((await client.ask('source', { sourceReference })).content, COUNTER);
  await client.ask('setBreakpoints', { source, breakpoints: [{ line: 4 }] });
  assert.deepEqual(await client.reach('continue'), [1, 4]);

  await client.move('restart', {});
  await assert.rejects(client.ask('source', { sourceReference }), /earlier launch/);
  const { hitBreakpointIds } = await client.move('continue');
  assert.deepEqual(hitBreakpointIds, [refused.id]);
});

test('the editor\'s unsaved text counts until it is withdrawn', async (t) => {
  const client = await debug(t, COUNTER);
  const line = async () => (await client.frames())[0].line;
  assert.deepEqual(await client.ask('revasm/edited', { text: COUNTER.replaceAll('\n', '\r\n') }), { differs: false });
  assert.deepEqual(await client.ask('revasm/edited', { text: `\n\n\n${COUNTER}` }), { differs: true });
  assert.equal(await line(), 5);
  assert.deepEqual(await client.ask('revasm/edited', {}), { differs: false });
  assert.equal(await line(), 2);
});

test('a file that is deleted goes on in the launched text', async (t) => {
  const client = await debug(t, COUNTER);
  rmSync(client.program);
  assert.deepEqual(await client.reach('next'), [1, 2]);
  assert.ok((await client.frames())[0].source.sourceReference > 0);
});

test('a restart keeps a breakpoint on its rule', async (t) => {
  const client = await debug(t, COUNTER, { stopOnEntry: false });
  await client.breakAt('x := x + 1');
  client.save(`// one\n// two\n// three\n// four\n${COUNTER}`);
  assert.deepEqual(await client.reach('restart', {}), [0, 8]);
});

test('a reload returns to the same step with the same answers, also those for later steps', async (t) => {
  const client = await debug(t, ASKING);
  await client.move('continue');
  for (const mode of ['Fast', 'Slow', 'Fast']) await command(client, `:answer ${mode}`);
  await client.move('stepBack');
  await client.breakAt('total :=');

  client.save('oops');
  await assert.rejects(client.ask('revasm/reload'), /error\[syntax\]/);
  assert.equal(await client.value('total'), '11');

  client.save(ASKING.replace('{Slow, Fast}', '{Off, Fast, Slow}').replace('10', '100'));
  await client.move('revasm/reload', {});
  assert.deepEqual([await client.step(), await client.value('total')], [2, '101']);
  await client.move('next');
  assert.equal(await client.value('total'), '201');

  client.save(ASKING.replace('Slow', 'Crawl'));
  assert.equal((await command(client, ':reload')).reason, 'question');
  assert.equal(await client.step(), 1);
  assert.match(client.output(), /An earlier answer is left out: .*`Slow`/);
});

test('a reload stops early if the run now ends sooner', async (t) => {
  const client = await debug(t, COUNTER, { stopOnEntry: false });
  client.save(COUNTER.replace('10', '4'));
  assert.equal((await client.move('revasm/reload', {})).description, 'Terminal after 4 steps');
});
