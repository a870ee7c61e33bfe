asm agents
import StandardLibrary

signature:
  dynamic abstract domain Thing
  controlled latest: Thing

definitions:
  main rule r_main = extend Thing with $t do latest := $t

default init s0:
