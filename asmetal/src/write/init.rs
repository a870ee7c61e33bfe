//! The `init` block: the initial values that are not defaults.

use super::expression::Expression;
use super::writer::Writer;
use crate::model::FunctionId;
use crate::study::Start;

impl Writer<'_> {
    pub(super) fn init(&mut self) {
        let stages = &self.study.starts.stages;
        let write_stage = |writer: &mut Self, stage: &[FunctionId]| {
            stage.iter().map(|&id| writer.initial_values(id)).sum()
        };
        if stages.is_empty() {
            return;
        }
        self.lines.blank();
        self.lines.push("init");
        if let [stage] = &stages[..] {
            write_stage(self, stage);
        } else {
            self.lines.push("seq");
            stages.iter().for_each(|stage| self.as_one_rule(|writer| write_stage(writer, stage)));
            self.lines.push("end");
        }
        self.lines.push("end");
    }

    /// Returns how many rules they took.
    fn initial_values(&mut self, id: FunctionId) -> usize {
        let function = &self.model.functions[id];
        self.lines.comments(&function.comments);
        let assign = |writer: &mut Self, arguments: &[Expression], value| {
            let value = writer.value_for(value, &function.result, writer.study.flow.function(id));
            writer.lines.push(format!(
                "{} := {}",
                Expression::call(&writer.names.functions[id], arguments).text,
                value.text
            ));
        };
        match (&self.study.starts.by_function[&id], function.body) {
            (Start::Table { rows, .. }, _) => {
                for (arguments, value) in rows {
                    let arguments = self.arguments(&function.parameters, arguments);
                    assign(self, &arguments, *value);
                }
                return rows.len();
            }
            (Start::Everywhere(ranges), Some(formula)) if !ranges.is_empty() => {
                self.scoped(|writer| {
                    let binders = writer
                        .binders(function.parameters.iter().copied().zip(ranges.iter().copied()));
                    writer.lines.push(format!("forall {binders} do"));
                    let arguments = function.parameters.iter().map(|&parameter| {
                        let name = Expression::atom(writer.names.variable(parameter));
                        // As a binder's variable it is no longer relational.
                        if writer.relational.remove(&parameter) { name.is("true") } else { name }
                    });
                    let arguments: Vec<_> = arguments.collect();
                    assign(writer, &arguments, formula);
                    writer.lines.push("end");
                })
            }
            (_, value) => value.into_iter().for_each(|value| assign(self, &[], value)),
        }
        1
    }
}
