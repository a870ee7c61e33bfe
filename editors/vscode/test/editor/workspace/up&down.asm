asm updown
import StandardLibrary

signature:
  controlled level: Integer

definitions:
  main rule r_main = level := level + 1

default init s0:
  function level = 0
