//! SIGINT and SIGTERM, for the commands that have something to finish.

use std::sync::{
    Arc, LazyLock, Once,
    atomic::{AtomicBool, Ordering},
};

use signal_hook::{
    consts::{SIGINT, SIGTERM},
    flag,
};

use crate::failure::{Failure, Result};

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on a signal only raises the flag.
pub fn catch() -> &'static AtomicBool {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| {
        for signal in [SIGINT, SIGTERM] {
            // If this fails, the signal still ends the program in the usual way.
            let _ = flag::register(signal, Arc::clone(&FLAG));
        }
    });
    &FLAG
}

pub fn happened() -> bool {
    FLAG.load(Ordering::Relaxed)
}

/// For a command that has an end of its own, and so has failed if it is cut short.
pub fn check() -> Result {
    if happened() { Err(Failure::other("interrupted")) } else { Ok(()) }
}
