//! Numbers the elements that `extend` makes.

use revasm_ir::EnumId;
use revasm_ir::limits::{COLLECTION_SIZE, LimitError};
use revasm_ir::value::{MadeElement, Value};

use super::definition::Evaluator;

impl Evaluator {
    /// The element after the highest that is present or that this step has made.
    pub(super) fn make_element(&mut self, domain: EnumId) -> Result<Value, LimitError> {
        let declaration = &self.machine[domain];
        let present = declaration.elements.map(|symbol| self.state.read(symbol, &[]));
        let items = present.as_ref().and_then(Value::items);
        let highest = match items.and_then(|items| items.get(items.len().checked_sub(1)?)) {
            Some(Value::Made(element)) => element.number(),
            _ => 0,
        };
        let (evaluation, last) = self.last_made.entry(domain).or_default();
        if std::mem::replace(evaluation, self.evaluations) != self.evaluations {
            *last = 0;
        }
        if highest.max(*last) as usize + declaration.members.len() >= COLLECTION_SIZE {
            return Err(LimitError::Domain);
        }
        *last = highest.max(*last) + 1;
        Ok(Value::Made(MadeElement::new(domain, declaration.members.end, *last)))
    }
}
