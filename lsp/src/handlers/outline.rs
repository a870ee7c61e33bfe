//! `revasm/outline`: what an editor extension needs to know of a file.

use revasm_engine::GreenLight;
use revasm_engine::ir::{Symbol, SymbolKind};
use revasm_ide::{green_lights, rewrites};
use serde_json::{Value, json};

use crate::view::View;

pub(crate) fn outline(view: &View) -> Value {
    let (file, machine) = (view.file(), view.file().machine());
    let of_kind =
        |kind| machine.symbols.iter().filter(move |it| it.kind == kind && !it.name.is_empty());
    let type_of = |symbol: &Symbol| symbol.ty.map(|ty| machine.type_name(ty));
    let values_of = |symbol: &Symbol| {
        let values = revasm_engine::value::Value::all_of(symbol.ty?, machine)?;
        Some(values.iter().map(|value| value.display(machine).to_string()).collect::<Vec<_>>())
    };
    let inputs = of_kind(SymbolKind::Input).map(|input| {
        let default = input.term.as_ref().map(|term| file.machine().text(term.node()));
        json!({"name": input.name, "type": type_of(input), "default": default, "doc": input.doc, "values": values_of(input)})
    });
    let externals = of_kind(SymbolKind::External).map(|external| {
        let (arity, answered) = (external.params.len(), external.term.is_some());
        json!({"name": external.name, "arity": arity, "type": type_of(external), "answered": answered, "values": values_of(external)})
    });
    let tests = machine
        .tests
        .iter()
        .map(|test| json!({"name": test.name, "range": view.range(machine.range(test.node))}));
    json!({
        "greenLight": green_lights::of_program(file).map(green_light),
        "hasErrors": file.first_error().is_some(),
        "hasInverse": machine.inverse.is_some(),
        "bookkeeping": view.ranges(rewrites::bookkeeping(file)),
        "tests": tests.collect::<Value>(),
        "inputs": inputs.collect::<Value>(),
        "externals": externals.collect::<Value>(),
    })
}

pub(crate) fn green_light(light: &GreenLight) -> Value {
    json!({"text": light.text, "exact": light.inexact.is_none()})
}
