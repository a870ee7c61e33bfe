//! Diagnostics as rustc draws them: a title, an excerpt with labels, a hint.

use annotate_snippets::{Annotation, Group, Level, Origin, Renderer, Snippet};
use revasm_engine::{Diagnostic, Severity};
use revasm_syntax::{FileId, Place};

use crate::excerpt::{Listing, Mark};
use crate::outcome::tell;
use crate::words::{clip, count, uncapitalized};

/// More would scroll the first ones, which matter most, out of sight.
const MAX_SHOWN: usize = 50;
const MAX_LABELS: usize = 6;
const MAX_MESSAGE: usize = 400;

/// The texts that messages point into.
pub struct Report<'a> {
    /// By [`FileId`].
    files: Vec<Listing<'a>>,
}

/// One message, from the checker or from a run.
pub struct Notice<'a> {
    pub severity: Severity,
    pub code: &'a str,
    pub message: &'a str,
    /// Each with its label, which may be empty. The first is the place of the fault.
    pub places: Vec<(Place, &'a str)>,
    pub notes: Vec<String>,
    pub hint: Option<String>,
}

impl<'a> Notice<'a> {
    pub fn error(code: &'a str, message: &'a str) -> Self {
        let severity = Severity::Error;
        Self { severity, code, message, places: Vec::new(), notes: Vec::new(), hint: None }
    }
}

impl<'a> From<&'a Diagnostic> for Notice<'a> {
    fn from(diagnostic: &'a Diagnostic) -> Self {
        let primary = (diagnostic.place(), diagnostic.label.as_deref().unwrap_or(""));
        let related = diagnostic.related.iter().map(|(place, label)| (*place, label.as_str()));
        let fix = diagnostic.fixes.first().map(|fix| uncapitalized(&fix.title));
        Self {
            severity: diagnostic.severity,
            places: [primary].into_iter().chain(related).collect(),
            hint: diagnostic.hint.clone().or(fix),
            ..Self::error(diagnostic.code.name(), &diagnostic.message)
        }
    }
}

impl<'a> Report<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self::of_files([(name, text)])
    }

    /// Each file is a name and a text.
    pub fn of_files(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        Self { files: files.into_iter().map(|(name, text)| Listing::new(name, text)).collect() }
    }

    pub fn file_name(&self, place: Place) -> &'a str {
        self.files[place.file.index()].name
    }

    /// The line and the column at which a place starts, in characters, both from 1.
    pub fn position(&self, place: Place) -> (usize, usize) {
        self.files[place.file.index()].position(place.start())
    }

    /// `file:line:column`
    pub fn place(&self, place: Place) -> String {
        let (line, column) = self.position(place);
        format!("{}:{line}:{column}", self.file_name(place))
    }

    /// Writes diagnostics to standard error. If there are too many, errors go first.
    pub fn show<'d>(&self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) {
        let mut diagnostics: Vec<_> = diagnostics.into_iter().collect();
        let hidden = diagnostics.len().saturating_sub(MAX_SHOWN);
        if hidden > 0 {
            diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
        }
        for diagnostic in diagnostics.into_iter().take(MAX_SHOWN) {
            self.tell(&diagnostic.into());
        }
        if hidden > 0 {
            tell(&format!(
                "… and {} in {}\n",
                count(hidden, "more diagnostic"),
                self.files[0].name
            ));
        }
    }

    pub fn tell(&self, notice: &Notice) {
        let level = match notice.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Hint => Level::INFO.with_name("hint"),
        };
        let title = level.clone().primary_title(clip(notice.message, MAX_MESSAGE)).id(notice.code);
        let note = |level: Level<'static>, text: &str| level.message(clip(text, MAX_MESSAGE));
        let places = &notice.places[..notice.places.len().min(MAX_LABELS)];
        let mut groups = Vec::new();
        let last = match (self.excerpts(places), places) {
            (_, []) => title.element(Origin::path(self.files[0].name)),
            (Some(excerpts), _) => title.elements(excerpts),
            // The renderer would count the column in the window, so the origin stands apart.
            (None, &[(place, label), ref others @ ..]) => {
                let (file, (line, column)) =
                    (&self.files[place.file.index()], self.position(place));
                groups.push(title.element(Origin::path(file.name).line(line).char_column(column)));
                let window = file.window(&Mark { range: place.range, label, is_primary: true });
                let others =
                    others.iter().map(|(at, label)| format!("{}: {label}", self.place(*at)));
                let others = others.map(|text| note(Level::NOTE, &text));
                Group::with_level(level).element(window).elements(others)
            }
        };
        let notes = notice.notes.iter().map(|text| note(Level::NOTE, text));
        groups.push(
            last.elements(notes).elements(notice.hint.iter().map(|it| note(Level::HELP, it))),
        );
        tell(&format!("{}\n", Renderer::styled().render(&groups)));
    }

    /// An excerpt from each file with one of the places, unless a line is too long to show.
    fn excerpts(&self, places: &[(Place, &str)]) -> Option<Vec<Snippet<'a, Annotation<'a>>>> {
        let mut files: Vec<(FileId, Vec<Mark>)> = Vec::new();
        for (index, &(Place { file, range }, label)) in places.iter().enumerate() {
            let mark = Mark { range, label, is_primary: index == 0 };
            match files.iter_mut().find(|(known, _)| *known == file) {
                Some((_, marks)) => marks.push(mark),
                None => files.push((file, vec![mark])),
            }
        }
        files.iter().map(|(file, marks)| self.files[file.index()].excerpt(marks)).collect()
    }
}
