//! One version of a text, with everything that has been worked out about it.

use std::sync::{Arc, OnceLock};

use revasm_engine::ir::{Definition, LocalId, Machine, NamedRule, Rule, RuleKind};
use revasm_engine::{
    Access, Analysis, Diagnostic, DiagnosticCode, GreenLight, Loader, Notes, Reference, analyze,
};
use revasm_syntax::{
    Place, SyntaxKind, SyntaxNode, TextEdit, TextRange, TextSize, normalize, source,
};
use rustc_hash::FxHashMap;

use crate::modules;

pub struct File {
    analysis: Analysis,
    /// Why the text is not analysed at all. The analysis is then that of an empty file.
    refusal: Option<Diagnostic>,
    /// The analysis's diagnostics, all moved into this text, if it uses other files.
    diagnostics: Option<Vec<Diagnostic>>,
    /// The analysis's references with those in text that does not parse, if there are any.
    recovered_names: Option<Vec<Reference>>,
    pub(crate) cache: Cache,
}

/// The edits of a rewrite of the whole file, or the error that stands in its way.
pub(crate) type RewriteResult = Result<Vec<TextEdit>, Box<Diagnostic>>;

/// What the features work out only when first asked for it.
#[derive(Default)]
pub(crate) struct Cache {
    assignments: OnceLock<Vec<(TextRange, u32)>>,
    pub green_light: OnceLock<Option<GreenLight>>,
    pub notes: OnceLock<Option<Notes>>,
    pub lean: OnceLock<RewriteResult>,
    pub theorem: OnceLock<RewriteResult>,
    pub stripped: OnceLock<RewriteResult>,
    pub bookkeeping: OnceLock<Vec<TextRange>>,
}

impl File {
    /// A text that is in no file, so it can use none.
    pub fn new(text: impl Into<Arc<str>>) -> Self {
        Self::build(text.into(), Analysis::new)
    }

    /// `name` is the file's own name, as `loader` would give it.
    pub fn load(name: &str, text: impl Into<Arc<str>>, loader: &mut dyn Loader) -> Self {
        Self::build(text.into(), |text| analyze(name, text, loader))
    }

    /// Another text of this file, with the same used files.
    pub(crate) fn edited(&self, text: String) -> Self {
        Self::build(text.into(), |text| self.analysis.edited(text.to_string()))
    }

    fn build(text: Arc<str>, analyze: impl FnOnce(Arc<str>) -> Analysis) -> Self {
        let refusal = source::check(&text).err().map(|refusal| {
            let code = DiagnosticCode::named(refusal.code()).unwrap_or(DiagnosticCode::ForeignFile);
            let first_line = text.split(['\n', '\r']).next().unwrap_or_default();
            let range = TextRange::up_to(TextSize::of(first_line));
            let hint = refusal.hint().map(String::from);
            Diagnostic {
                hint,
                ..Diagnostic::error(code, Place::in_root(range), refusal.to_string())
            }
        });
        let analysis = analyze(if refusal.is_some() { "".into() } else { text });
        Self {
            diagnostics: (analysis.machine().has_modules())
                .then(|| modules::diagnostics_in_root(&analysis)),
            recovered_names: recover_names(&analysis),
            analysis,
            refusal,
            cache: Cache::default(),
        }
    }

    pub fn analysis(&self) -> &Analysis {
        &self.analysis
    }

    pub fn text(&self) -> &str {
        self.analysis.text()
    }

    pub fn machine(&self) -> &Machine {
        self.analysis.machine()
    }

    pub fn root(&self) -> SyntaxNode {
        self.analysis.parse().syntax()
    }

    /// Whether the text is too large, or in another language.
    pub fn is_refused(&self) -> bool {
        self.refusal.is_some()
    }

    /// All are in this text: an error in a used file is shown on the `use`.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        let found = self.diagnostics.as_deref().unwrap_or(self.analysis.diagnostics());
        self.refusal.as_ref().map_or(found, std::slice::from_ref)
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.refusal.as_ref().or(self.analysis.first_error())
    }

    /// Every name whose meaning is known, in source order.
    pub fn names(&self) -> &[Reference] {
        self.recovered_names.as_deref().unwrap_or(self.analysis.references())
    }

    /// The names that start in `range`.
    pub fn names_in(&self, range: TextRange) -> &[Reference] {
        let index = |offset| self.names().partition_point(|name| name.range.start() < offset);
        &self.names()[index(range.start())..index(range.end())]
    }

    /// The name that holds `offset` or ends at it.
    pub fn name_at(&self, offset: TextSize) -> Option<&Reference> {
        let first = self.names().partition_point(|name| name.range.end() < offset);
        self.names().get(first).filter(|it| it.range.start() <= offset && !it.range.is_empty())
    }

    /// The principal assignments with their numbers, in source order.
    pub fn assignments(&self) -> &[(TextRange, u32)] {
        self.cache.assignments.get_or_init(|| {
            let machine = self.machine();
            let mut found = Vec::new();
            let bodies = self.own_rules().map(|rule| &rule.body);
            for body in bodies.chain(machine.program.as_ref().map(|program| &program.body)) {
                Rule::walk(body, &mut |rule| {
                    if let RuleKind::Assign(assignment) = &rule.kind {
                        found.extend(
                            assignment.number.map(|number| (machine.range(rule.node), number)),
                        );
                    }
                });
            }
            found.sort_by_key(|(range, _)| range.start());
            found
        })
    }

    /// The named rules that are written in this text.
    pub(crate) fn own_rules(&self) -> impl Iterator<Item = &NamedRule> {
        self.machine().rules.iter().filter(|rule| !self.machine().is_in_module(rule.node))
    }

    pub fn uses(&self, definition: Definition) -> impl Iterator<Item = &Reference> {
        self.names().iter().filter(move |name| name.definition == definition)
    }
}

/// The parser skips the rest of a broken line, but hover and rename should still know its names.
fn recover_names(analysis: &Analysis) -> Option<Vec<Reference>> {
    let (machine, root) = (analysis.machine(), analysis.parse().syntax());
    let mut recovered = Vec::new();
    // Skipped text comes only with an error, so clean declarations need no walk.
    let errors = analysis.parse().errors();
    let first_error = errors.first()?.range.start();
    let mut locals: FxHashMap<&str, Vec<LocalId>> = FxHashMap::default();
    for (index, local) in machine.locals.iter().enumerate() {
        locals.entry(&local.name).or_default().push(LocalId::new(index));
    }
    let suspects = root.children().filter(|node| node.text_range().end() >= first_error);
    let skipped =
        suspects.flat_map(|node| node.descendants()).filter(|it| it.kind() == SyntaxKind::ERROR);
    for token in
        skipped.flat_map(|node| node.descendants_with_tokens()).filter_map(|it| it.into_token())
    {
        let range = token.text_range();
        if token.kind() != SyntaxKind::NAME || analysis.reference_at(range.start()).is_some() {
            continue;
        }
        let name = normalize(token.text());
        let namesakes = locals.get(name.as_ref()).map_or(&[][..], Vec::as_slice);
        let local = namesakes
            .iter()
            .rev()
            .find(|&&id| machine.place(machine[id].node).contains(Place::in_root(range)));
        let definition = local.map(|&id| Definition::Local(id)).or_else(|| machine.lookup(&name));
        recovered.extend(definition.map(|definition| Reference {
            range,
            definition,
            access: Access::Read,
        }));
    }
    if recovered.is_empty() {
        return None;
    }
    recovered.extend(analysis.references());
    recovered.sort_by_key(|name| name.range.start());
    recovered.dedup();
    Some(recovered)
}
