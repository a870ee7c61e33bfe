// Programs that several test files debug.

export const COUNTER = `dynamic x: Nat
program
  if x < 10 then
    x := x + 1
  end
end
`;

/** It never halts, and its history grows with each step. */
export const ENDLESS = `dynamic n: Nat
dynamic x = 1
program
  n := n + 1
  x := x * 7 mod 1009
end
`;

export const NESTED = `dynamic k: Nat
dynamic f(i) = 0
rule Put(i, v)
  f(i) := v
end
rule Fill(base)
  forall j in 1..2 do
    Put(j, base + j)
  end
end
rule Idle(why)
  if why < 0 then k := 0 end
end
program
  if k < 3 then
    Fill(10 * k)
    Idle(k)
    k := k + 1
  end
end
`;
