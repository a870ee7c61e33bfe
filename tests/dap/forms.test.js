import assert from 'node:assert/strict';
import { test } from 'node:test';
import { debug } from './client.js';

const names = async (client) => (await client.frames()).map(({ name, line }) => `${line}: ${name}`);

const HANOI = `dynamic on(disc) = 1
rule shift(n, from, to, via)
  if n > 0 then
    seq
      shift(n - 1, from, via, to)
      on(n) := to
      shift(n - 1, via, to, from)
    end
  end
end
program
  if on(3) = 1 then shift(3, 1, 2, 3) end
end`;

const CHAIN = `domain Node
dynamic top: Node?
dynamic count: Nat
dynamic items = 7
program
  while count < 3 do
    extend Node with a, b do
      top := b
    end
    case count of
      when 0 then count := 1
      else let [next] = [count + 1] do count := next end
    end
  end
end`;

test('each level of a recursion is a frame with its own locals', async (t) => {
  const client = await debug(t, HANOI);
  await client.move('stepIn');
  assert.deepEqual(await names(client), [
    '6: shift(1, 1, 2, 3)',
    '5: shift(2, 1, 3, 2)',
    '5: shift(3, 1, 2, 3)',
    '12: step 0 · green light on',
  ]);
  assert.deepEqual([await client.value('to', 1), await client.value('to', 2)], ['2', '3']);
  await client.move('next');
  assert.deepEqual([await client.value('on(3)'), await client.value('enabled(shift(1, 1, 2, 3))')], ['2', 'true']);
  await client.move('stepBack');
  assert.equal(await client.value('on(3)'), '1');
});

test("a rule's breakpoint tests the arguments of a recursive call", async (t) => {
  const client = await debug(t, HANOI);
  const breakpoints = [{ name: 'shift', condition: 'n = 1 and from = 2 and to = 3 and via = 1' }];
  await client.ask('setFunctionBreakpoints', { breakpoints });
  await client.move('continue');
  assert.equal((await client.frames())[0].name, 'shift(1, 2, 3, 1)');
});

test('a loop is walked round by round, with its new elements', async (t) => {
  const client = await debug(t, CHAIN);
  await client.breakAt({ at: 'extend', condition: 'b = Node#4' }, { at: 'count := next', condition: 'next + items = 10' });
  assert.deepEqual(await client.reach('continue'), [0, 7]);
  assert.deepEqual(await client.shown('Locals'), ['a = Node#3', 'b = Node#4']);
  assert.deepEqual(await client.reach('continue'), [0, 12]);
  assert.deepEqual(await client.shown('Locals'), ['next = 3']);
  await client.move('next');
  assert.equal(await client.value('[size(Node), top]'), '[6, Node#6]');
  await client.move('stepBack');
  assert.equal(await client.value('Node'), '{}');
});

test('a breakpoint on `case` stops whichever arm is taken, and one on a domain when it grows', async (t) => {
  const client = await debug(t, CHAIN);
  await client.breakAt({ at: 'case count', condition: 'count = 2' });
  assert.deepEqual(await client.reach('continue'), [0, 10]);
  await client.breakAt();
  await client.watch('Node');
  assert.equal((await client.move('continue')).reason, 'data breakpoint');
});
