//! Runs [`Code`] on a state. A step only collects updates; `commit` applies them.

mod call;
mod cold;
mod hot;
mod messages;
mod observe;
mod registers;
mod steps;
mod update_set;
mod updates;

use std::sync::Arc;

use super::answers::Answers;
use super::code::{Code, Entry, Op};
use super::table::Table;
use super::{Control, Fault, FaultCode, Preview};
use crate::Analysis;
pub(super) use observe::Observer;
pub(super) use registers::Registers;
use revasm_ir::limits::{self, LimitError};
use revasm_ir::value::{Collector, Value, heap::Meter};
use revasm_ir::{Machine, SymbolId, SymbolKind, TypeSets};
pub(super) use steps::{Halt, Plan};

/// Boxed, so that success is cheap to return.
pub(super) type Outcome<T = ()> = Result<T, Box<Fault>>;

/// The work between two looks at the [`Control`] and the limits. A unit is about one loop turn.
const FUEL: isize = 4096;
/// What looking at a state, or leaving it backwards, may take beyond the memory limit.
const RESERVE_BYTES: usize = 128 << 20;

pub(super) struct Vm {
    /// The user's file.
    pub machine: Arc<Machine>,
    /// The file with generated bookkeeping, whose symbols follow the file's. Else the file again.
    pub vocabulary: Arc<Machine>,
    pub has_externals: bool,

    pub registers: Registers,
    pub settled: Vec<bool>,
    pub type_sets: TypeSets,
    /// By symbol. Only those of `functions` are used.
    pub tables: Vec<Table>,
    functions: Vec<SymbolId>,
    pub step: u64,
    /// Whether `init` has been fired.
    pub started: bool,
    pub seed: u64,
    pub answers: Answers,

    pending: update_set::UpdateSet,
    may_clash: bool,
    seqs: updates::Seqs,
    calls: call::Stack,
    collectors: Vec<Collector>,
    scratch: Vec<Value>,
    bookkeeping_depth: usize,
    /// The first question that only bookkeeping has asked in this step.
    put_off: Option<Box<Fault>>,
    pub observer: Observer,
    /// For each assignment, the earliest state that it has fired from, or `u64::MAX`.
    pub first_fired: Vec<u64>,
    pub preview: Option<Preview>,

    fuel: isize,
    /// Fuel has run out since the history was last measured, which is done only between steps.
    history_is_due: bool,
    pub heap: Meter,
    heap_at_start: usize,
    /// The memory allowed, if that is not the usual limit.
    allowance: Option<usize>,
    pub history_limit: usize,
    /// The furthest step reached.
    pub frontier: u64,
}

impl Vm {
    pub(super) fn new(analysis: &Analysis, vocabulary: Arc<Machine>, seed: u64) -> Self {
        let symbols = &vocabulary.symbols;
        let is_function =
            |id: &SymbolId| vocabulary[*id].kind.is_stored() && !vocabulary[*id].params.is_empty();
        let mut heap = Meter::default();
        heap.resume();
        let mut registers = Registers::default();
        registers.resize(symbols.len() as u32);
        Self {
            machine: analysis.machine().clone(),
            has_externals: symbols.iter().any(|symbol| symbol.kind == SymbolKind::External),
            registers,
            settled: vec![false; symbols.len()],
            type_sets: TypeSets::default(),
            tables: symbols.iter().map(|it| Table::new(it.params.len(), Value::Nil)).collect(),
            functions: vocabulary.symbol_ids().filter(is_function).collect(),
            step: 0,
            started: false,
            seed,
            answers: Answers::default(),
            pending: update_set::UpdateSet::default(),
            may_clash: false,
            seqs: updates::Seqs::default(),
            calls: call::Stack::new(symbols.len()),
            collectors: Vec::new(),
            scratch: Vec::new(),
            bookkeeping_depth: 0,
            put_off: None,
            observer: Observer::default(),
            first_fired: Vec::new(),
            preview: None,
            fuel: FUEL,
            history_is_due: false,
            heap,
            heap_at_start: 0,
            allowance: None,
            history_limit: limits::HISTORY_BYTES,
            frontier: 0,
            vocabulary,
        }
    }

    /// The machine to look a symbol up in: the user's, unless the symbol is generated.
    pub(super) fn declaring(&self, symbol: SymbolId) -> &Arc<Machine> {
        if self.is_generated(symbol) { &self.vocabulary } else { &self.machine }
    }

    pub(super) fn is_generated(&self, symbol: SymbolId) -> bool {
        symbol.index() >= self.machine.symbols.len()
    }

    /// The number of the step that is about to be taken. That of `init` is 0.
    pub(super) fn coming_step(&self) -> u64 {
        if self.started { self.step.saturating_add(1) } else { 0 }
    }

    pub(super) fn read(&self, symbol: SymbolId, args: &[Value]) -> Value {
        match args {
            [] => self.registers.get(symbol.raw()).into_owned(),
            _ => self.tables[symbol.index()].get(args),
        }
    }

    pub(super) fn write(&mut self, symbol: SymbolId, args: &[Value], value: Value) {
        match args {
            [] => self.registers.set(symbol.raw(), value),
            _ => self.tables[symbol.index()].set(args, value),
        }
    }

    /// Runs code up to its `Halt`.
    #[inline(always)]
    fn interpret(&mut self, code: &Code, entry: Entry, control: &Control) -> Outcome {
        let mut address = entry.address as usize;
        loop {
            address = self.run_hot(code, address);
            match code.ops[address] {
                Op::Halt => return Ok(()),
                _ => address = self.run_cold(code, address, control)?,
            }
        }
    }

    /// Collects an update set, which `commit` or `discard` must end. A fault leaves none.
    #[inline(always)]
    fn collect(&mut self, code: &Code, entry: Entry, control: &Control) -> Outcome {
        self.may_clash = entry.may_clash;
        match self.interpret(code, entry, control) {
            Ok(())
                if !entry.may_clash && self.put_off.is_none() && !self.pending.is_too_large() =>
            {
                Ok(())
            }
            outcome => self.conclude(code, outcome),
        }
    }

    /// [`Self::collect`], for callers that need no copy of the interpreter to themselves.
    #[inline(never)]
    pub(super) fn prepare(&mut self, code: &Code, entry: Entry, control: &Control) -> Outcome {
        self.collect(code, entry, control)
    }

    /// Finds the first fault. Clashes are looked for only now, but came before any other.
    #[inline(never)]
    fn conclude(&mut self, code: &Code, outcome: Outcome) -> Outcome {
        let fault = match outcome {
            Err(fault) if fault.code == FaultCode::Interrupted => fault,
            // A default that stood in for an answer may be what sent bookkeeping past a limit.
            Err(fault) if fault.code == FaultCode::Limit && self.bookkeeping_depth > 0 => {
                self.put_off.take().unwrap_or(fault)
            }
            Err(fault) => self.check_open_parts(code).err().unwrap_or(fault),
            Ok(()) if self.pending.is_too_large() => LimitError::Updates.into(),
            Ok(()) => match self.check_open_parts(code).err().or_else(|| self.put_off.take()) {
                Some(fault) => fault,
                None => return Ok(()),
            },
        };
        self.roll_back();
        self.calls.unwind();
        self.collectors.clear();
        (self.put_off, self.bookkeeping_depth) = (None, 0);
        self.discard();
        Err(fault)
    }

    /// Starts work for a caller, who may be on another thread than the last one was.
    /// Work that does not lead `forwards` is possible also in a state that has reached a limit.
    pub(super) fn begin_work(&mut self, forwards: bool) {
        self.heap.resume();
        self.fuel = 0;
        let reserve = || (self.state_bytes() + RESERVE_BYTES).max(limits::MEMORY_BYTES);
        self.allowance = (!forwards).then(reserve);
    }

    pub(super) fn end_work(&mut self) {
        self.heap.settle();
    }

    /// Makes the present state the one that history is counted from.
    pub(super) fn mark_start(&mut self) {
        (self.started, self.heap_at_start, self.frontier) = (true, self.heap.bytes(), self.step);
    }

    fn tables(&self, generated: bool) -> impl Iterator<Item = &Table> {
        let functions =
            self.functions.iter().filter(move |it| self.is_generated(**it) == generated);
        functions.map(|symbol| &self.tables[symbol.index()])
    }

    /// Values share their parts, so where records hold any, all growth is put down to them.
    fn recorded_heap(&self) -> usize {
        let holds_any = self.tables(true).any(Table::may_hold_memory);
        if holds_any { self.heap.bytes().saturating_sub(self.heap_at_start) } else { 0 }
    }

    pub(super) fn history_bytes(&self) -> usize {
        self.tables(true).map(Table::bytes).sum::<usize>() + self.recorded_heap()
    }

    fn state_bytes(&self) -> usize {
        self.tables(false).map(Table::bytes).sum::<usize>() + self.unrecorded_heap()
    }

    fn unrecorded_heap(&self) -> usize {
        // What the step under way has made is not history yet.
        let recorded =
            self.recorded_heap().min(self.heap.settled().saturating_sub(self.heap_at_start));
        self.heap.bytes() - recorded
    }

    /// Lets a little work be done before the next look at the [`Control`].
    pub(super) fn refuel(&mut self) {
        self.fuel = FUEL;
    }

    pub(super) fn spend(&mut self, fuel: isize, control: &Control) -> Outcome {
        self.fuel -= fuel;
        if self.fuel <= 0 { self.poll(control) } else { Ok(()) }
    }

    #[cold]
    fn poll(&mut self, control: &Control) -> Outcome {
        (self.fuel, self.history_is_due) = (FUEL, true);
        if control.interrupts() {
            return Err(Box::new(Fault::new(FaultCode::Interrupted, "interrupted")));
        }
        if let Some(progress) = control.progress {
            progress(self.step);
        }
        let working = self.collectors.iter().map(Collector::bytes).sum::<usize>()
            + self.calls.bytes()
            + self.pending.bytes();
        if self.pending.is_too_large() {
            Err(LimitError::Updates.into())
        } else if self.state_bytes() + working > self.allowance.unwrap_or(limits::MEMORY_BYTES) {
            Err(LimitError::Memory.into())
        } else if self.allowance.is_none()
            && self.tables(false).map(Table::len).sum::<usize>() > limits::LOCATIONS
        {
            Err(LimitError::Locations.into())
        } else {
            Ok(())
        }
    }
}
