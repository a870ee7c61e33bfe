//! Saved states: JSON that holds all that a new process needs to go on, or to go back.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::{fmt, io};

use revasm_ir::value::Value;
use revasm_ir::{
    BaseType, Definition, Machine, SymbolId, SymbolKind, Term, Type, TypeSets, ValueReader,
};
use revasm_vm::{Control, Fault, FaultCode, Location, MESSAGE_BYTES};
use rustc_hash::FxHashSet;
use serde::de::{self, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Serialize};

use super::computation::Computation;
use super::json_map::without_repeats;
use super::report::StateJson;

const FORMAT: &str = "revasm-state";
/// Version 2 adds domains and their elements. A state that has none is written as version 1.
const VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
struct File<S> {
    format: String,
    version: u64,
    step: u64,
    seed: u64,
    /// The arity of each dynamic and ancillary symbol.
    #[serde(deserialize_with = "without_repeats")]
    vocabulary: BTreeMap<String, usize>,
    #[serde(deserialize_with = "without_repeats")]
    inputs: BTreeMap<String, String>,
    state: S,
}

/// What every version has.
#[derive(Deserialize)]
struct Envelope {
    format: Option<String>,
    version: Option<u64>,
}

/// A saved state whose heading has been read and found to suit the machine.
pub(super) struct Saved<'a> {
    json: Cow<'a, [u8]>,
    file: File<IgnoredAny>,
    inputs: Vec<(SymbolId, Value)>,
}

fn bad(message: String) -> Fault {
    Fault::new(FaultCode::BadState, message)
}

fn damaged(reason: impl fmt::Display) -> Fault {
    bad(format!("the saved state is damaged: {reason}"))
}

fn foreign(reason: String) -> Fault {
    bad(format!("the saved state is of another vocabulary: {reason}"))
}

fn vocabulary(machine: &Machine) -> BTreeMap<String, usize> {
    let stored = machine.symbols.iter().filter(|symbol| symbol.kind.is_stored());
    stored.map(|symbol| (symbol.name.clone(), symbol.params.len())).collect()
}

fn inputs(machine: &Machine) -> impl Iterator<Item = SymbolId> {
    machine.symbol_ids().filter(|&id| machine[id].kind == SymbolKind::Input)
}

fn check_same_names<'n>(
    saved: impl Iterator<Item = &'n String> + Clone,
    declared: impl Iterator<Item = &'n String> + Clone,
    what: &str,
) -> Result<(), Fault> {
    let (saved, declared): (BTreeSet<_>, _) = (saved.collect(), declared.collect());
    if let Some(name) = saved.difference(&declared).next() {
        return Err(foreign(format!(
            "it has the {what} `{name}`, which this file does not declare"
        )));
    }
    match declared.difference(&saved).next() {
        Some(name) => {
            Err(foreign(format!("it lacks the {what} `{name}`, which this file declares")))
        }
        None => Ok(()),
    }
}

impl<'a> Saved<'a> {
    pub(super) fn read(json: &'a [u8], machine: &Machine) -> Result<Self, Fault> {
        let json = match json {
            [0xef, 0xbb, 0xbf, rest @ ..] => Cow::Borrowed(rest),
            // UTF-16, which is what PowerShell's `>` makes of it.
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => {
                Cow::Owned(revasm_syntax::source::decode(json).map_err(damaged)?.text.into_bytes())
            }
            _ => Cow::Borrowed(json),
        };
        let envelope: Envelope = serde_json::from_slice(&json).map_err(damaged)?;
        match (envelope.format.as_deref(), envelope.version) {
            (Some(FORMAT), Some(1..=VERSION)) => {}
            (Some(FORMAT), Some(version)) if version > VERSION => {
                return Err(bad(format!(
                    "the saved state is newer than this revasm: its format has version {version}, \
                     and only those up to {VERSION} can be read"
                )));
            }
            (Some(FORMAT), _) => return Err(damaged("it has no valid `version`")),
            _ => {
                return Err(bad(format!(
                    "this is not a saved state: its `format` is not `{FORMAT}`"
                )));
            }
        }
        let file: File<IgnoredAny> = serde_json::from_slice(&json).map_err(damaged)?;
        let declared = vocabulary(machine);
        check_same_names(file.vocabulary.keys(), declared.keys(), "symbol")?;
        if let Some((name, arity)) =
            declared.iter().find(|(name, it)| file.vocabulary[*name] != **it)
        {
            let saved = file.vocabulary[name];
            return Err(foreign(format!(
                "`{name}` has arity {saved} there, and {arity} in this file"
            )));
        }
        let names: Vec<_> = inputs(machine).map(|id| &machine[id].name).collect();
        check_same_names(file.inputs.keys(), names.into_iter(), "input")?;
        let inputs = inputs(machine).map(|symbol| {
            let name = &machine[symbol].name;
            let value = ValueReader::value(&file.inputs[name], machine).map_err(|reason| {
                damaged(format!("the input `{name}` cannot be read: {reason}"))
            })?;
            // A declared `type` depends on the inputs, so the run checks it when it has them.
            if !matches!(machine[symbol].ty, Some(Type { base: BaseType::Named(_), .. })) {
                check_fit(
                    machine,
                    &TypeSets::default(),
                    &Location { symbol, args: Vec::new() },
                    &value,
                )?;
            }
            Ok((symbol, value))
        });
        Ok(Self { json, inputs: inputs.collect::<Result<_, Fault>>()?, file })
    }

    pub(super) fn seed(&self) -> u64 {
        self.file.seed
    }

    pub(super) fn input_terms(&self) -> Vec<(SymbolId, Term)> {
        let term = |value: &Value| Term::literal(value.clone());
        self.inputs.iter().map(|(symbol, value)| (*symbol, term(value))).collect()
    }
}

fn check_fit(
    machine: &Machine,
    sets: &TypeSets,
    location: &Location,
    value: &Value,
) -> Result<(), Fault> {
    let symbol = &machine[location.symbol];
    let types = symbol.params.iter().map(|&param| machine[param].ty).chain([symbol.ty]);
    for (ty, part) in types.zip(location.args.iter().chain([value])) {
        if let Some(ty) = ty.filter(|&ty| !part.fits(ty, machine, sets)) {
            return Err(bad(format!(
                "the saved state does not fit this file's types: `{}` has {} where `{}` is declared",
                location.abridged(machine),
                part.abridged(machine, MESSAGE_BYTES),
                machine.type_name(ty)
            )));
        }
    }
    Ok(())
}

/// A domain holds its named members, and besides them only elements made for it.
fn check_domain(machine: &Machine, symbol: SymbolId, elements: &Value) -> Result<(), Fault> {
    let Some(base @ BaseType::Enum(id)) = machine[symbol].values_of else { return Ok(()) };
    let belongs =
        |it: &Value| it.fits(Type { base, optional: false }, machine, &TypeSets::default());
    let stranger = elements.items().and_then(|items| items.iter().find(|it| !belongs(it)).cloned());
    let missing = machine[id].member_ids().map(Value::Member).find(|it| !elements.has_element(it));
    let (verb, value) = match (stranger, missing) {
        (Some(value), _) => ("cannot hold", value),
        (_, Some(value)) => ("lacks its member", value),
        _ => return Ok(()),
    };
    let (name, value) = (&machine[id].name, value.abridged(machine, MESSAGE_BYTES));
    Err(damaged(format!("the domain `{name}` {verb} {value}")))
}

impl Computation {
    /// Writes the present state, with the inputs, the seed and the step's number, as JSON.
    pub fn save(&self, mut out: impl io::Write) -> io::Result<()> {
        if !self.has_started() {
            return Err(io::Error::other(
                "`init` has not been fired, so there is no state to save",
            ));
        }
        let machine = self.machine();
        let input = |id: SymbolId| {
            (machine[id].name.clone(), self.read(id, &[]).display(machine).to_string())
        };
        let file = File {
            format: FORMAT.to_owned(),
            version: if machine.has_domains() { VERSION } else { 1 },
            step: self.step_number(),
            seed: self.seed(),
            vocabulary: vocabulary(machine),
            inputs: inputs(machine).map(input).collect(),
            state: StateJson { computation: Some(self), max: usize::MAX },
        };
        serde_json::to_writer_pretty(&mut out, &file)?;
        out.write_all(b"\n")
    }

    pub(super) fn restore(&mut self, saved: &Saved, control: Control) -> Result<(), Fault> {
        let machine = self.machine().clone();
        if let Some((input, value)) =
            saved.inputs.iter().find(|(id, it)| self.read(*id, &[]) != *it)
        {
            let (name, value) = (&machine[*input].name, self.evaluator.show(value));
            let message =
                format!("the input `{name}` is {value} in the saved state, and cannot change");
            return Err(Fault::new(FaultCode::BadSetting, message));
        }
        self.evaluator.begin_work(true);
        let seen = vec![false; machine.symbols.len()];
        let mut loader = Loader {
            computation: self,
            control,
            seen,
            defaults: FxHashSet::default(),
            in_state: false,
            fault: None,
        };
        let parsed =
            (&mut loader).deserialize(&mut serde_json::Deserializer::from_slice(&saved.json));
        parsed.map_err(|error| loader.fault.take().unwrap_or_else(|| damaged(error)))?;
        let mut variables = machine.symbols.iter().zip(loader.seen);
        if let Some((symbol, _)) =
            variables.find(|(it, seen)| it.kind.is_stored() && it.params.is_empty() && !seen)
        {
            return Err(damaged(format!("it has no value for `{}`", symbol.name)));
        }
        self.evaluator.step = saved.file.step;
        self.mark_start();
        self.evaluator.end_work();
        Ok(())
    }
}

/// Stores each location as it is read, since there may be tens of millions.
struct Loader<'a> {
    computation: &'a mut Computation,
    control: Control<'a>,
    seen: Vec<bool>,
    /// The locations that were given their defaults, which leaves no trace in the state.
    defaults: FxHashSet<Location>,
    in_state: bool,
    fault: Option<Fault>,
}

impl Loader<'_> {
    fn store(&mut self, location: &str, value: &str) -> Result<(), Fault> {
        let evaluator = &mut self.computation.evaluator;
        evaluator.spend(1, &self.control)?;
        let machine = self.computation.program.machine();
        let unreadable = |reason: String| {
            let location: String = location.chars().take(MESSAGE_BYTES).collect();
            damaged(format!("the entry `{location}` cannot be read: {reason}"))
        };
        let (name, args) = ValueReader::location(location, machine).map_err(unreadable)?;
        let symbol = match machine.lookup(name) {
            Some(Definition::Symbol(symbol)) => Some(symbol),
            Some(Definition::Enum(id)) => machine[id].elements,
            _ => None,
        };
        let location = match symbol {
            Some(symbol)
                if machine[symbol].kind.is_stored()
                    && machine[symbol].params.len() == args.len() =>
            {
                Location { symbol, args }
            }
            _ => return Err(unreadable("it is not a location of the state".to_owned())),
        };
        let value = ValueReader::value(value, machine).map_err(unreadable)?;
        check_fit(machine, self.computation.program.type_sets(), &location, &value)?;
        check_domain(machine, location.symbol, &value)?;
        let state = evaluator.state();
        let default = self.computation.program.default_of(location.symbol);
        if state.read(location.symbol, &location.args) != default
            || self.defaults.contains(&location)
        {
            return Err(damaged(format!("`{}` is given twice", location.abridged(machine))));
        }
        if value == default {
            self.defaults.insert(location.clone());
        }
        self.seen[location.symbol.index()] = true;
        evaluator.state_mut().write(location.symbol, &location.args, value);
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Loader<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for &mut Loader<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            if self.in_state {
                if let Err(fault) = self.store(&key, &map.next_value::<String>()?) {
                    self.fault = Some(fault);
                    return Err(de::Error::custom("stopped"));
                }
            } else if key == "state" {
                self.in_state = true;
                map.next_value_seed(&mut *self)?;
                self.in_state = false;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}
