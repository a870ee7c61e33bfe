//! The two threads. One reads requests; the other answers them, and moves the machine in between.

use std::io::{self, BufReader, BufWriter, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, Sender, TryRecvError};
use std::thread;
use std::time::Duration;

use crate::adapter::Adapter;
use crate::error::{Error, Result};
use crate::protocol::{Client, Interrupt, Request};

/// How long the debugger may take to finish once the client has left.
const EXIT_TIMEOUT: Duration = Duration::from_secs(3);
/// Reading waits when this many requests do, which bounds their memory.
const MAX_WAITING: usize = 256;

/// Serves one client on standard input and output, and gives the exit status.
pub fn serve() -> i32 {
    let interrupt = Interrupt::default();
    let (requests, inbox) = mpsc::sync_channel(MAX_WAITING);
    let (finished, status) = mpsc::channel();
    let (adapter_interrupt, adapter_finished) = (interrupt.clone(), finished.clone());
    let debugger = thread::Builder::new().stack_size(revasm_engine::STACK_SIZE).spawn(move || {
        let client = Client::new(BufWriter::new(io::stdout()));
        // Writing fails only when the client has gone, which is a normal end.
        let _ = answer(Adapter::new(adapter_interrupt), &inbox, client);
        let _ = adapter_finished.send(0);
    });
    if let Err(error) = debugger {
        eprintln!("error: cannot start the debugger: {error}");
        return 1;
    }
    thread::spawn(move || read(requests, &interrupt, &finished));
    status.recv().unwrap_or(1)
}

fn read(requests: mpsc::SyncSender<Request>, interrupt: &Interrupt, finished: &Sender<i32>) {
    let mut input = BufReader::new(io::stdin());
    while let Some(request) = Request::read(&mut input) {
        let last = request.command == "disconnect" && request.raw_arguments().is_ok();
        if request.is_urgent() {
            interrupt.raise();
        }
        if requests.send(request).is_err() || last {
            break;
        }
    }
    drop(requests);
    thread::sleep(EXIT_TIMEOUT);
    let _ = finished.send(0);
}

fn answer(
    mut adapter: Adapter,
    inbox: &Receiver<Request>,
    mut client: Client<impl Write>,
) -> io::Result<()> {
    loop {
        let next = match adapter.is_moving() {
            true => inbox.try_recv(),
            false => inbox.recv().map_err(TryRecvError::from),
        };
        match next {
            Ok(request) => {
                let reply = catch_panic(|| adapter.handle(&request)).flatten();
                client.respond(&request, reply)?;
                client.flush(&mut adapter.events)?;
            }
            Err(TryRecvError::Empty) => {}
            Err(TryRecvError::Disconnected) => return Ok(()),
        }
        if let Err(problem) = catch_panic(|| adapter.advance()) {
            adapter.abandon(&problem);
        }
        client.flush(&mut adapter.events)?;
    }
}

/// Turns a panic into an error, so that it costs one request and not the session.
fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        Error::Panic(cause.into())
    })
}

#[cfg(test)]
mod tests {
    use super::catch_panic;

    #[test]
    fn a_panic_becomes_an_error() {
        let reply: super::Result<()> =
            catch_panic(|| std::panic::resume_unwind(Box::new("broken")));
        assert_eq!(reply.unwrap_err().to_string(), "internal error in revasm: broken");
    }
}
