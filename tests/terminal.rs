//! What happens only on a terminal, or after a signal.
#![cfg(unix)]

use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use nix::pty::{Winsize, openpty};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{Folder, command};

/// Only so that a broken test ends.
const PATIENCE: Duration = Duration::from_secs(60);

/// The binary on a pseudo-terminal.
struct Terminal {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

fn on_terminal(args: &[&str]) -> Command {
    let mut command = command();
    command.args(args).env("TERM", "xterm").env_remove("NO_COLOR").env_remove("CLICOLOR");
    command
}

impl Terminal {
    fn start(mut command: Command) -> Self {
        let pty = openpty(&Winsize { ws_row: 24, ws_col: 100, ws_xpixel: 0, ws_ypixel: 0 }, None)
            .unwrap();
        let side = || pty.slave.try_clone().unwrap();
        let child = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        let keyboard = File::from(pty.master);
        let (mut reader, (sender, screen)) = (keyboard.try_clone().unwrap(), mpsc::channel());
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                sender.send(buffer[..length].to_vec()).ok();
            }
        });
        Self { child, keyboard, screen, unread: String::new() }
    }

    /// Waits for `words`, and gives what came before them.
    #[track_caller]
    fn sees(&mut self, words: &str) -> String {
        loop {
            if let Some((before, after)) = self.unread.split_once(words) {
                let before = before.to_owned();
                self.unread = after.to_owned();
                return before;
            }
            let more = self.screen.recv_timeout(PATIENCE);
            let more = more.unwrap_or_else(|_| panic!("no {words:?} in {:?}", self.unread));
            self.unread.push_str(&String::from_utf8_lossy(&more));
        }
    }

    fn types(&mut self, text: &str) {
        self.keyboard.write_all(text.as_bytes()).unwrap();
    }

    fn interrupt(&self) {
        kill(Pid::from_raw(self.child.id().try_into().unwrap()), Signal::SIGINT).unwrap();
    }

    #[track_caller]
    fn exits(&mut self, status: i32) {
        assert_eq!(self.child.wait().unwrap().code(), Some(status));
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[test]
fn an_external_is_asked_until_the_answer_fits() {
    let folder = Folder::new();
    let text = "external e(i): Nat? dynamic xs: List program xs := xs + [e(size(xs))] end";
    let path = folder.write("ask.rasm", text).display().to_string();
    let mut terminal = Terminal::start(on_terminal(&["run", &path, "--steps", "2"]));
    for (answer, complaint) in
        [("1 +\n", "cannot read"), ("-1\n", "Nat?"), ("\n", "type a term"), ("6 * 7\n", "")]
    {
        terminal.sees("step 1 asks e(0): Nat? = ");
        terminal.types(answer);
        terminal.sees(complaint);
    }
    terminal.sees("step 2 asks e(1): Nat? = ");
    terminal.types("nil\n");
    terminal.sees("xs = [42, nil]");
    terminal.exits(0);
}

#[test]
fn a_prompt_ends_with_the_input_or_with_ctrl_c() {
    let start = || {
        let mut terminal = Terminal::start(on_terminal(&["run", "examples/crossing.rasm"]));
        terminal.sees("asks pressed");
        terminal
    };
    let mut terminal = start();
    terminal.types("\x04");
    terminal.sees("--set pressed=");
    terminal.exits(1);

    let mut terminal = start();
    terminal.interrupt();
    terminal.sees("interrupted after 0 steps");
    terminal.exits(130);
}

#[test]
fn ctrl_c_inside_a_long_step_prints_and_saves_the_last_whole_state() {
    let folder = Folder::new();
    let text = "dynamic x: Nat program x := x + 1 || assert x < 3 or (forall i in 1..10^15 holds i > 0) end";
    let path = folder.write("long.rasm", text).display().to_string();
    let state = folder.path("state.json").display().to_string();
    let mut terminal = Terminal::start(on_terminal(&["run", &path, "--save", &state]));
    assert!(terminal.sees("Ctrl-C stops").contains("step 3"));
    terminal.interrupt();
    terminal.sees("x = 3\r\ninterrupted after 3 steps");
    terminal.exits(130);
    assert!(folder.read("state.json").contains("\"x\": \"3\""));
}

#[test]
fn ctrl_c_ends_a_test() {
    let folder = Folder::new();
    let path =
        folder.write("long.rasm", "test \"long\" check forall i in 1..10^15 holds i > 0 end");
    let mut terminal = Terminal::start(on_terminal(&["test", &path.display().to_string()]));
    terminal.sees("Ctrl-C stops");
    terminal.interrupt();
    terminal.sees("interrupted");
    terminal.exits(130);
}

#[test]
fn colour_is_for_terminals_that_want_it() {
    let check = || on_terminal(&["check", "tests/cases/check/arity.rasm"]);
    assert!(Terminal::start(check()).sees("checked").contains("\x1b["));
    let mut plain = check();
    plain.env("NO_COLOR", "1");
    assert!(!Terminal::start(plain).sees("checked").contains('\x1b'));
}
