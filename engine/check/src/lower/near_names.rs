//! Finds the name that was probably meant.

use revasm_ir::BaseType;
use revasm_syntax::{Diagnostic, DiagnosticCode, Fix, Place, built_in_type_for};

/// A search for near names reads the whole vocabulary, so only a file's first errors get one.
pub(crate) const SUGGESTIONS: usize = 50;

pub(crate) fn unknown_type<'a>(
    name: &str,
    place: Place,
    enums: impl Iterator<Item = &'a str>,
    errors_so_far: usize,
) -> Diagnostic {
    let error = Diagnostic::error(
        DiagnosticCode::UnknownSymbol,
        place,
        format!("the type `{name}` is not declared"),
    );
    let types = enums.chain(BaseType::BUILT_IN.iter().map(|(name, _)| *name));
    let near = built_in_type_for(name)
        .or_else(|| nearest(name, types.take_while(|_| errors_so_far < SUGGESTIONS)));
    match near {
        Some(near) => suggest(error, near),
        None => error.with_hint(
            "a type is `Bool`, `Nat`, `Int`, `Real`, `String`, `List`, `Set` or a declared `enum`",
        ),
    }
}

pub(crate) fn suggest(error: Diagnostic, near: &str) -> Diagnostic {
    let fix = Fix::new(format!("Change to `{near}`"), error.range, near);
    error.with_hint(format!("did you mean `{near}`?")).with_fix(fix)
}

pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let length = name.chars().count();
    let (allowed, lower) = (length / 3, name.to_lowercase());
    let similar = candidates.filter(|candidate| {
        length <= LONGEST && candidate.chars().count().abs_diff(length) <= allowed
    });
    let scored = similar
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, candidate)| candidate)
}
