//! One child process. Threads serve its pipes, so that a solver that hangs cannot block the caller.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::thread;
use std::time::Duration;

/// The solver is made to print this after each reply.
const END: &str = "end of reply";
const MAX_REPLY_BYTES: usize = 16 << 20;
const POLL: Duration = Duration::from_millis(20);

/// Dropping it ends the process, and on Unix all that the process has started.
pub struct Process {
    child: Child,
    input: Sender<String>,
    lines: Receiver<String>,
}

impl Process {
    pub fn start(words: &[String]) -> io::Result<Self> {
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let ((input, texts), (output, lines)) = (channel::<String>(), sync_channel(64));
        let mut process = Self { child: command.spawn()?, input, lines };
        let pipes = process.child.stdin.take().zip(process.child.stdout.take());
        let (mut stdin, stdout) = pipes.ok_or(io::ErrorKind::BrokenPipe)?;
        thread::Builder::new()
            .spawn(move || texts.iter().try_for_each(|it| stdin.write_all(it.as_bytes())))?;
        thread::Builder::new().spawn(move || {
            let mut stdout = BufReader::new(stdout);
            loop {
                let mut line = Vec::new();
                let read =
                    stdout.by_ref().take(MAX_REPLY_BYTES as u64).read_until(b'\n', &mut line);
                if !matches!(read, Ok(1..))
                    || output.send(String::from_utf8_lossy(&line).into_owned()).is_err()
                {
                    break;
                }
            }
        })?;
        Ok(process)
    }

    /// `stop` gives a reason to wait no longer.
    pub fn exchange(
        &self,
        commands: &str,
        stop: &dyn Fn() -> Option<&'static str>,
    ) -> Result<String, String> {
        // If the solver has closed its input, its output tells what became of it.
        let _ = self.input.send(format!("{commands}(echo \"{END}\")\n"));
        let mut reply = String::new();
        loop {
            match self.lines.recv_timeout(POLL) {
                Ok(line) if line.trim().trim_matches('"') == END => return Ok(reply),
                Ok(_) if reply.len() > MAX_REPLY_BYTES => {
                    return Err("the solver's reply has no end".to_owned());
                }
                Ok(line) => reply += &line,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err("the solver ended before it had replied".to_owned());
                }
            }
            if let Some(reason) = stop() {
                return Err(reason.to_owned());
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // The child has not been waited for, so its id is still its group's.
        #[cfg(unix)]
        if let Ok(group) = i32::try_from(self.child.id()) {
            let _ = nix::sys::signal::killpg(
                nix::unistd::Pid::from_raw(group),
                nix::sys::signal::SIGKILL,
            );
        }
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
