//! The kinds of tokens and nodes.

macro_rules! kinds {
    (tokens { $($token:ident $text:literal,)+ } keywords { $($keyword:ident $word:literal,)+ } others { $($other:ident,)+ }) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        pub enum SyntaxKind { $($token,)+ $($keyword,)+ $($other,)+ }

        impl SyntaxKind {
            const ALL: &[SyntaxKind] = &[$(Self::$token,)+ $(Self::$keyword,)+ $(Self::$other,)+];

            /// The ASCII spelling of a sign or a reserved word.
            pub fn text(self) -> Option<&'static str> {
                match self {
                    $(Self::$token => Some($text),)+
                    $(Self::$keyword => Some($word),)+
                    _ => None,
                }
            }

            pub(crate) fn keyword(word: &str) -> Option<Self> {
                match word {
                    $($word => Some(Self::$keyword),)+
                    "undef" => Some(Self::NIL_KW),
                    _ => None,
                }
            }

            /// A reserved word, or one of the paper's signs for it.
            pub fn is_keyword(self) -> bool {
                matches!(self, $(Self::$keyword)|+)
            }
        }
    };
}

kinds! {
    tokens {
        L_PAREN "(", R_PAREN ")", L_BRACKET "[", R_BRACKET "]", L_BRACE "{", R_BRACE "}",
        COMMA ",", COLON ":", SEMICOLON ";", QUESTION "?", ASSIGN ":=", BARS "||", DOTS "..",
        EQ "=", NE "!=", LT "<", LE "<=", GT ">", GE ">=",
        PLUS "+", MINUS "-", STAR "*", SLASH "/", CARET "^", EMPTY_SET "{}", BAR "|",
    }
    keywords {
        MACHINE_KW "machine", INPUT_KW "input", STATIC_KW "static", DERIVED_KW "derived",
        DYNAMIC_KW "dynamic", ANCILLARY_KW "ancillary", EXTERNAL_KW "external", ENUM_KW "enum",
        INVARIANT_KW "invariant", RULE_KW "rule", INIT_KW "init", PROGRAM_KW "program",
        INVERSE_KW "inverse", IF_KW "if", THEN_KW "then", ELSEIF_KW "elseif", ELSE_KW "else",
        END_KW "end", SKIP_KW "skip", ASSERT_KW "assert", LET_KW "let", DO_KW "do",
        FORALL_KW "forall", CHOOSE_KW "choose", EXISTS_KW "exists", WITH_KW "with",
        HOLDS_KW "holds", FOR_KW "for", IN_KW "in", NOTIN_KW "notin", SEQ_KW "seq", PAR_KW "par",
        AND_KW "and", OR_KW "or", NOT_KW "not", IMPLIES_KW "implies", DIV_KW "div", MOD_KW "mod",
        UNION_KW "union", INTERSECT_KW "intersect", TRUE_KW "true", FALSE_KW "false", NIL_KW "nil",
    }
    others {
        WHITESPACE, LINE_COMMENT, DOC_COMMENT, BLOCK_COMMENT, NAME, NUMBER, STRING, UNKNOWN, EOF,
        // Part of a habit from another language, which has an error and is then passed over.
        SKIPPED,
        // `Node#1`
        MADE_ELEMENT,
        // Names that the parser has found to be keywords where they stand.
        TEST_KW, SET_KW, CHECK_KW, RUN_KW, STEP_KW, UNTIL_KW, BACK_KW, PICK_KW, EXEC_KW, ALL_KW,
        TYPE_KW, DOMAIN_KW, USE_KW, PROPERTY_KW, FAIR_KW,
        EXTEND_KW, RETRACT_KW, WHILE_KW, CASE_KW, OF_KW, WHEN_KW,

        FILE, HEADER, SYMBOL_DECL, ENUM_DECL, INVARIANT, RULE_DECL, SECTION, TEST, COMMAND,
        TYPE_DECL, DOMAIN_DECL, USE_DECL, PROPERTY, FAIRNESS,
        PARAM_LIST, PARAM, TYPE, ARG_LIST, BINDER, BINDING, PATTERN, FILTER, BLOCK, ARM, CASE_ARM,
        ASSIGN_RULE, CALL_RULE, IF_RULE, SKIP_RULE, ASSERT_RULE, PAR_RULE, SEQ_RULE, LET_RULE,
        FORALL_RULE, CHOOSE_RULE, CASE_RULE, WHILE_RULE, EXTEND_RULE, RETRACT_RULE,
        LITERAL, APPLY_TERM, PAREN_TERM, UNARY_TERM, BINARY_TERM, CHAIN_TERM, INDEX_TERM,
        COLLECTION, COMPREHENSION, IF_TERM, CASE_TERM, LET_TERM, QUANTIFIED_TERM, ERROR_TERM,
        ERROR,
    }
}

impl SyntaxKind {
    pub fn is_comment(self) -> bool {
        matches!(self, Self::LINE_COMMENT | Self::DOC_COMMENT | Self::BLOCK_COMMENT)
    }

    pub fn is_trivia(self) -> bool {
        matches!(self, Self::WHITESPACE | Self::SKIPPED) || self.is_comment()
    }

    pub fn is_test_word(self) -> bool {
        (Self::TEST_KW..=Self::ALL_KW).contains(&self)
    }

    /// A word that is a keyword where it stands, and a name elsewhere.
    pub fn is_contextual_keyword(self) -> bool {
        (Self::TEST_KW..=Self::WHEN_KW).contains(&self)
    }

    /// A reserved word that begins a declaration.
    pub fn starts_declaration(self) -> bool {
        (Self::MACHINE_KW..=Self::INVERSE_KW).contains(&self)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Language {}

impl rowan::Language for Language {
    type Kind = SyntaxKind;

    fn kind_from_raw(raw: rowan::SyntaxKind) -> SyntaxKind {
        SyntaxKind::ALL[raw.0 as usize]
    }

    fn kind_to_raw(kind: SyntaxKind) -> rowan::SyntaxKind {
        rowan::SyntaxKind(kind as u16)
    }
}

pub type SyntaxNode = rowan::SyntaxNode<Language>;
pub type SyntaxToken = rowan::SyntaxToken<Language>;
pub type SyntaxElement = rowan::SyntaxElement<Language>;
