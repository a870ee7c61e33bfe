//! Guards the fixes: one that would mean something else here is not made, and one that would do
//! harm is not preferred.

use revasm_ir::{Builtin, Machine};
use revasm_syntax::Diagnostic;

/// Whether no declaration, parameter or bound name hides a built-in that the template calls.
pub(crate) fn names_only_builtins(machine: &Machine, template: &str) -> bool {
    let words = template.split(|c: char| !c.is_alphabetic());
    words.filter(|word| Builtin::named(word).is_some()).all(|word| {
        !machine.names.contains_key(word) && machine.locals.iter().all(|local| local.name != word)
    })
}

/// Whether `mended` is gone, and each error that is left was there before.
pub(crate) fn is_improvement<'d>(
    mended: &Diagnostic,
    before: impl Iterator<Item = &'d Diagnostic>,
    after: &[Diagnostic],
) -> bool {
    let mut allowed = rustc_hash::FxHashMap::<_, isize>::default();
    before.for_each(|old| *allowed.entry((old.code, old.message.as_str())).or_default() += 1);
    *allowed.entry((mended.code, mended.message.as_str())).or_default() -= 1;
    let matters = |new: &&Diagnostic| new.is_error() || new.message == mended.message;
    after.iter().filter(matters).all(|new| {
        let left = allowed.entry((new.code, new.message.as_str())).or_default();
        *left -= 1;
        *left >= 0
    })
}
