//! The machine that a computation runs in order to be able to step back.

use std::sync::Arc;

use revasm_check::Analysis;
use revasm_ir::Machine;
use revasm_render::refusal_error;
use revasm_reversify::{Options, Style, reversify};
use revasm_syntax::Diagnostic;

/// B with its generated `inverse`. The file's symbols and nodes keep their ids.
///
/// The file's own bookkeeping is undone like any other update, and its own `inverse` is dropped.
/// Unless `from_init`, nothing is assumed of the state that the run starts from.
pub(crate) fn reversify_for_stepping(
    analysis: &Analysis,
    from_init: bool,
) -> Result<Arc<Machine>, Box<Diagnostic>> {
    if let Some(error) = analysis.first_error() {
        return Err(error.clone().into());
    }
    let machine = analysis.machine();
    match reversify(machine, Options { from_init, ..Options::new(Style::Lean) }) {
        Ok(reversal) => Ok(Arc::new(reversal.machine)),
        Err(refusal) => Err(refusal_error(refusal, machine)),
    }
}
