" Keywords, literals and comments. The language server colours names by what they mean.

if exists('b:current_syntax')
  finish
endif

syntax keyword revasmDeclaration machine input static derived dynamic ancillary external enum invariant
syntax keyword revasmSection rule init program inverse
syntax keyword revasmConditional if then elseif else
syntax keyword revasmKeyword end skip assert let do forall choose exists with holds for seq par
syntax keyword revasmWordOperator in notin and or not implies div mod union intersect
syntax keyword revasmBoolean true false
syntax keyword revasmConstant nil undef
syntax keyword revasmType Bool Nat Int Real String List Set

" The words of a test are not reserved: `step := 1` and `run(x)` use ordinary names.
syntax match revasmSection /^\s*\zstest\ze\s*"/
syntax match revasmTestCommand /^\s*\zs\%(set\|pick\|exec\|check\|run\|back\%(\s\+all\)\=\|step\%(\s\+until\)\=\)\>\ze\%(\s*$\|\s\+\%(:=\|≔\|||\|[∥‖=]\)\@!\)/

" Nor are these, which are keywords only in front of a term or a name: `while x < 3` but not `while < 3`.
let s:infix = 'and\|or\|implies\|in\|notin\|div\|mod\|union\|intersect\|then\|do\|else\|elseif\|end\|with\|holds\|for\|of'
let s:operand = '\>\ze\s\+\%(\%(' . s:infix . '\)\>\)\@!\%(\k\|["({[¬∀∃⊤⊥∅]\|[-−]\S\)'
execute 'syntax match revasmDeclaration /^\%(type\|domain\|use\|property\|fair\)' . s:operand . '/'
execute 'syntax match revasmKeyword /\<\%(while\|extend\|retract\)' . s:operand . '/'
execute 'syntax match revasmConditional /\<\%(case\|when\)' . s:operand . '/'
syntax match revasmConditional /\%(\<case\>.*\%(\k\|[])}"]\)\s\+\)\@200<=of\>/
unlet s:infix s:operand

syntax match revasmKeyword /[∀∃]/
syntax match revasmOperator /||\|\.\.\|!=\|[-+*/^=<>∥‖≠≤≥∧∨¬⇒∈∉∪∩−×]/
syntax match revasmAssignment /:=\|≔/
syntax match revasmBoolean /[⊤⊥]/
syntax match revasmConstant /∅/
syntax match revasmNumber /\<\d[0-9_]*\%(\.\d[0-9_]*\)\=\%([eE][-+]\=\d[0-9_]*\)\=/

syntax match revasmEscape /\\\%(["\\nt]\|u{\x\+}\)/ contained
syntax region revasmString start=/"/ skip=/\\./ end=/"\|$/ contains=revasmEscape,@Spell

syntax match revasmComment "//.*" contains=@Spell
syntax match revasmDocComment "///.*" contains=@Spell
syntax region revasmComment start="/\*" end="\*/" contains=@Spell
syntax sync ccomment revasmComment minlines=100

highlight default link revasmDeclaration Keyword
highlight default link revasmSection Keyword
highlight default link revasmConditional Conditional
highlight default link revasmKeyword Keyword
highlight default link revasmTestCommand Statement
highlight default link revasmWordOperator Keyword
highlight default link revasmOperator Operator
highlight default link revasmAssignment Operator
highlight default link revasmBoolean Boolean
highlight default link revasmConstant Constant
highlight default link revasmType Type
highlight default link revasmNumber Number
highlight default link revasmString String
highlight default link revasmEscape SpecialChar
highlight default link revasmComment Comment
highlight default link revasmDocComment SpecialComment

let b:current_syntax = 'revasm'
