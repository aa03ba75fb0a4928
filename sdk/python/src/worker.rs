//! The thread that owns a display.
//!
//! The SDK's calls block, and Python runs a signal's handler only when its main thread is free to. So every call is
//! made on this thread, while the caller waits without the GIL and looks for signals. A call that Ctrl-C interrupts
//! runs on to its end or its time-out here, and so still applies whole or not at all.

use std::{
    process,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    thread,
    time::{Duration, Instant},
};

use lcdbridge::{Device, Display, Error, Geometry};
use pyo3::prelude::*;

use crate::errors::{bad_input, device_failed, exception};

/// How often a caller that waits looks for signals.
const SIGNAL_POLL: Duration = Duration::from_millis(20);
/// After this long with no call, other programs may have the bridge.
const IDLE: Duration = Duration::from_millis(50);
/// How long closing waits for a call that was interrupted.
const CLOSING_GRACE: Duration = Duration::from_millis(300);

enum Order {
    Call(Box<dyn FnOnce(&mut Display) + Send>),
    /// Drops the display, and then sends a reply.
    Close(Sender<()>),
}

/// What the calls so far mean for closing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// Closing need not wait for the glass.
    Settled,
    /// Something has been drawn, and nobody has waited to see whether it reached the glass.
    Drawn,
    /// The last call was interrupted, and may still be running.
    Interrupted,
    Closed,
}

pub struct Worker {
    pub device: Device,
    orders: Sender<Order>,
    state: Mutex<State>,
    /// The size of the glass, as of the last call.
    size: Mutex<Geometry>,
    /// A forked child has this struct, but not the thread.
    process_id: u32,
}

impl Worker {
    /// Starts the thread, and has it `open` the display that `device` names.
    pub fn start(
        py: Python<'_>,
        device: Device,
        open: impl FnOnce() -> Result<Display, Error> + Send + 'static,
    ) -> PyResult<Self> {
        // Virtual time must not depend on the caller's pace, and a backpack needs this process to scroll and repair.
        let idle = if matches!(device, Device::Sim | Device::Backpack { .. }) { Duration::MAX } else { IDLE };
        let (orders, inbox) = mpsc::channel();
        let (opened, outcome) = mpsc::channel();
        let run = move || match open() {
            Ok(display) => {
                let _ = opened.send(Ok(display.hello().geometry));
                serve(display, &inbox, idle);
            }
            Err(error) => drop(opened.send(Err(error))),
        };
        thread::Builder::new().name("lcdbridge".into()).spawn(run).map_err(device_failed)?;
        let size = wait(py, outcome, Duration::MAX)?.ok_or_else(stopped)?;
        let size = size.map_err(|error| exception(error, &device))?.into();
        Ok(Self { device, orders, state: State::Settled.into(), size, process_id: process::id() })
    }

    /// Runs `work` on the display, and waits for its result.
    pub fn call<R: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Display) -> Result<R, Error> + Send + 'static,
    ) -> PyResult<R> {
        let (reply, outcome) = mpsc::channel();
        // If the caller is interrupted before its turn comes, the work is left undone.
        let caller = Arc::new(());
        let is_wanted = Arc::downgrade(&caller);
        self.post(move |display| {
            if is_wanted.strong_count() > 0 {
                let result = work(display);
                let _ = reply.send((result, display.hello().geometry));
            }
        })?;
        let replied = wait(py, outcome, Duration::MAX).inspect_err(|_| self.enter(State::Interrupted))?;
        let (result, size) = replied.ok_or_else(stopped)?;
        *lock(&self.size) = size;
        let device_has_failed = result.as_ref().is_err_and(|error| !matches!(error, Error::Refused(_)));
        if device_has_failed || *lock(&self.state) == State::Interrupted {
            self.enter(State::Settled);
        }
        result.map_err(|error| exception(error, &self.device))
    }

    /// Does as [`call`](Self::call), for `work` that changes the glass. Closing then waits for the glass.
    pub fn draw<R: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Display) -> Result<R, Error> + Send + 'static,
    ) -> PyResult<R> {
        self.call(py, work).inspect(|_| self.enter(State::Drawn))
    }

    /// Does as [`call`](Self::call), for `work` after which closing need not wait for the glass.
    pub fn settle<R: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut Display) -> Result<R, Error> + Send + 'static,
    ) -> PyResult<R> {
        self.enter(State::Settled);
        self.call(py, work)
    }

    /// Has `work` done in its turn, and does not wait for it.
    pub fn post(&self, work: impl FnOnce(&mut Display) + Send + 'static) -> PyResult<()> {
        if self.is_closed() {
            return Err(bad_input("the display is closed; open it again"));
        }
        if self.is_inherited() {
            return Err(device_failed("the display was opened before a fork; open it in this process"));
        }
        self.orders.send(Order::Call(Box::new(work))).map_err(|_| stopped())
    }

    pub fn size(&self) -> Geometry {
        *lock(&self.size)
    }

    pub fn needs_flush(&self) -> bool {
        *lock(&self.state) == State::Drawn && !self.is_inherited()
    }

    pub fn is_closed(&self) -> bool {
        *lock(&self.state) == State::Closed
    }

    /// Lets go of the device. For a backpack that includes painting what is left to paint.
    pub fn close(&self, py: Python<'_>) -> PyResult<()> {
        let before = std::mem::replace(&mut *lock(&self.state), State::Closed);
        if before == State::Closed || self.is_inherited() {
            return Ok(());
        }
        let (reply, closed) = mpsc::channel();
        let _ = self.orders.send(Order::Close(reply));
        wait(py, closed, if before == State::Interrupted { CLOSING_GRACE } else { Duration::MAX }).map(drop)
    }

    /// Whether this process is a fork of the one that has the thread.
    fn is_inherited(&self) -> bool {
        process::id() != self.process_id
    }

    fn enter(&self, next: State) {
        let mut state = lock(&self.state);
        if *state != State::Closed {
            *state = next;
        }
    }
}

fn serve(mut display: Display, inbox: &Receiver<Order>, idle: Duration) {
    let mut patience = idle;
    loop {
        match inbox.recv_timeout(patience) {
            Ok(Order::Call(work)) => {
                work(&mut display);
                patience = idle;
            }
            Ok(Order::Close(reply)) => {
                drop(display);
                let _ = reply.send(());
                return;
            }
            Err(RecvTimeoutError::Timeout) => {
                display.release();
                patience = Duration::MAX;
            }
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

/// Waits for a reply with the GIL released. It is `None` if none came within `limit`, or if the thread has ended.
///
/// An error is the exception that a signal's handler raised.
fn wait<R: Send>(py: Python<'_>, mut reply: Receiver<R>, limit: Duration) -> PyResult<Option<R>> {
    let start = Instant::now();
    while start.elapsed() < limit {
        // Only a unique borrow of a receiver may leave the GIL's protection.
        let receiver = &mut reply;
        match py.detach(move || receiver.recv_timeout(SIGNAL_POLL)) {
            Ok(result) => return Ok(Some(result)),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    Ok(None)
}

fn stopped() -> PyErr {
    device_failed("the display's thread has stopped; open the display again")
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
