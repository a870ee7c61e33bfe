//! Avalla scenarios.

use std::mem;

use revasm_syntax::{DiagnosticCode, FileId, Place};

use super::cursor::Cursor;
use super::reader::Reader;
use crate::diagnostic::{BoxedHint, ErrorAt, Result};
use crate::limits;
use crate::model::{Command, Comment, FunctionKind, Node, Scenario};

/// What has been read of a scenario's commands.
#[derive(Default)]
struct Script {
    commands: Vec<Command>,
    /// The blocks that `execblock` has entered and not left, by file and name.
    running: Vec<(FileId, String)>,
    /// The bytes searched for blocks so far.
    searched: usize,
}

impl Reader<'_> {
    /// "scenario" NAME "load" PATH {"invariant" NAME ":" term ";"} {command}
    pub(super) fn scenario(&mut self, file: FileId) -> Result<()> {
        self.input = Cursor::for_scenario(file, &self.files[file].text)?;
        let header = self.input.comments();
        if !self.input.eat("scenario") {
            return Err(self.input.expected("`scenario`, which begins an Avalla scenario"));
        }
        let (name, _) = self.input.path("the scenario's name")?;
        self.input.expect("load")?;
        let (written, span) = self.input.path("the path of a model")?;
        if self.beside(span, &written, ".asm").file_stem().is_none_or(|stem| {
            stem != &*self.model.name && Some(stem) != self.files[0].path.file_stem()
        }) {
            let message = format!(
                "the scenario loads `{written}`, but is imported with `{}`",
                self.model.name
            );
            self.model.warn(span, DiagnosticCode::Differs, message);
        }
        let mut invariants = Vec::new();
        while self.input.eat("invariant") {
            self.input.path("the invariant's name")?;
            self.input.expect(":")?;
            invariants.push(self.condition()?);
            self.input.expect(";")?;
        }
        let mut script = Script::default();
        self.commands("", &mut script)?;
        self.model.scenarios.push(Scenario { name, header, invariants, commands: script.commands });
        Ok(())
    }

    /// {command} CLOSER
    fn commands(&mut self, closer: &str, script: &mut Script) -> Result<()> {
        loop {
            script.commands.extend(self.input.comments().into_iter().map(Command::Comment));
            if self.input.eat(closer) {
                return Ok(());
            }
            if script.commands.len() > limits::SIZE {
                return Err(limits::too_large(self.input.span()));
            }
            self.nested(|reader| reader.command(script))?;
        }
    }

    fn command(&mut self, script: &mut Script) -> Result<()> {
        let span = self.input.span();
        let command = if self.input.eat("set") {
            self.set_command()?
        } else if self.input.eat("check") {
            Command::Check(self.condition()?)
        } else if self.input.eat("step") {
            if !self.input.eat("until") {
                self.input.eat(";");
                script.commands.push(Command::Step);
                return Ok(());
            }
            Command::StepUntil(self.condition()?)
        } else if self.input.eat("begin") {
            let (name, _) = self.input.path("the block's name")?;
            return self.block_commands(&name, script);
        } else if self.input.eat("execblock") {
            return self.execblock(script);
        } else if self.input.at("exec") {
            return Err(span
                .unsupported("Avalla's `exec`")
                .hinting("a test can answer externals, but not fire a rule"));
        } else if self.input.at("pick") {
            return Err(span
                .unsupported("Avalla's `pick`")
                .hinting("a test cannot decide a `choose`; make the choice a monitored function"));
        } else {
            return Err(self.input.expected("a command such as `set`, `step` or `check`"));
        };
        script.commands.push(command);
        self.input.expect(";").map(drop)
    }

    /// location ":=" term
    fn set_command(&mut self) -> Result<Command> {
        let target = self.nested(Self::atom)?;
        let span = self.model.terms[target].span;
        let kind = match self.model.terms[target].node {
            Node::Apply(function) => Some(self.model.functions[function].kind),
            _ => None,
        };
        match kind {
            Some(FunctionKind::Monitored | FunctionKind::Shared) => {}
            Some(FunctionKind::Controlled) => {
                return Err(span
                    .unsupported("`set` of a controlled function")
                    .hinting("declare the function `shared`"));
            }
            _ => return Err(span.invalid("only a monitored or shared function can be set")),
        }
        self.input.expect(":=")?;
        let value = self.term()?;
        self.require(value, &self.model.terms[target].ty)?;
        Ok(Command::Set { target, value })
    }

    /// A block runs where it is written, and again for each `execblock`.
    fn block_commands(&mut self, name: &str, script: &mut Script) -> Result<()> {
        let remark = |text| Command::Comment(Comment { text, breaks: 1 });
        script.commands.push(remark(format!("// begin {name}")));
        self.commands("end", script)?;
        script.commands.push(remark(format!("// end {name}")));
        Ok(())
    }

    /// [SCENARIO ":"] NAME ";"
    fn execblock(&mut self, script: &mut Script) -> Result<()> {
        let (mut name, mut span) = self.input.path("the block's name")?;
        let mut file = span.file;
        if self.input.eat(":") || self.input.eat(".") {
            file = self.load(self.beside(span, &name, ".avalla"), span)?;
            (name, span) = self.input.path("the block's name")?;
        }
        self.input.expect(";")?;
        let block = self.find_block(file, &name, span, script)?;
        let outer = mem::replace(&mut self.input, block);
        script.running.push((file, name.clone()));
        self.block_commands(&name, script)?;
        script.running.pop();
        self.input = outer;
        Ok(())
    }

    fn find_block(
        &self,
        file: FileId,
        name: &str,
        span: Place,
        script: &mut Script,
    ) -> Result<Cursor> {
        if script.running.iter().any(|running| running.0 == file && running.1 == name) {
            return Err(span.invalid(format!("the block `{name}` runs itself")));
        }
        let source = &self.files[file];
        script.searched += source.text.len();
        if script.searched > 10 * limits::SIZE {
            return Err(limits::too_large(span));
        }
        let found = Cursor::for_scenario(file, &source.text)?.after("begin", name);
        found.ok_or_else(|| {
            span.invalid(format!("there is no block `{name}` in {}", source.path.display()))
        })
    }
}
