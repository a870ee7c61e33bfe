asm model
import StandardLibrary
signature:
  enum domain Mode = {OFF | DIM | BRIGHT}
  domain Level subsetof Integer
  abstract domain Lamp
  static hall: Lamp
  static porch: Lamp
  monitored pressed: Lamp -> Boolean
  controlled mode: Lamp -> Mode
  controlled level: Level
  controlled history: Seq(Integer)
  derived lit: Lamp -> Boolean
definitions:
  domain Level = {0 : 9}
  function lit($l in Lamp) = mode($l) != OFF
  macro rule r_turn($l in Lamp) =
    switch mode($l)
      case OFF: mode($l) := DIM
      case DIM: mode($l) := BRIGHT
      otherwise mode($l) := OFF
    endswitch
  invariant over level: level >= 0
  main rule r_main =
    par
      forall $l in Lamp with pressed($l) do r_turn[$l]
      choose $n in Level with $n > level do
        seq
          level := $n
          let ($next = append(history, level)) in history := $next endlet
        endseq
      ifnone
        if (exists $m in Lamp with lit($m)) then level := 0 endif
    endpar
default init s0:
  function mode($l in Lamp) = OFF
  function level = 0
  function history = [0]

scenario press
load model.asm
set pressed(hall) := true;
set pressed(porch) := false;
step
check mode(hall) = DIM and not lit(porch);
