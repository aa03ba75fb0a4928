//! Real libusb and a real kernel: unmodified programs in a Linux guest, judged by the glass.

mod access;
mod flash;
mod i2c;
mod panels;
mod serial;
mod sharing;
mod usb;

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use lcdbridge_sim::Glass;
use lcdbridge_tests::emulator::{Emulator, Setup};
use lcdbridge_tests::guest::{Guest, Output, Plug};
use lcdbridge_tests::project::in_project;

/// The shipped image on an emulated board.
type Bridge = Rc<RefCell<Emulator>>;

fn guest() -> Guest {
    let agent = Path::new(env!("CARGO_BIN_EXE_guest-agent"));
    let app = Path::new(env!("CARGO_BIN_EXE_guest-app"));
    Guest::take_turn(&[
        agent,
        app,
        &agent.with_file_name("lcdbridge"),
        &in_project("target/firmware/lcdbridge.uf2"),
    ])
}

/// A new board whose serial number is sixteen times `digit`.
fn bridge(digit: u8) -> Bridge {
    Rc::new(RefCell::new(Emulator::new(Setup { flash_id: [digit * 0x11; 8], ..Setup::default() })))
}

fn guest_with_bridge() -> (Guest, Bridge, Plug) {
    let mut guest = guest();
    let bridge = bridge(1);
    let plug = guest.plug(&bridge);
    (guest, bridge, plug)
}

#[track_caller]
fn glass(bridge: &Bridge) -> Glass {
    let mut bridge = bridge.borrow_mut();
    let violations = bridge.lcd().violations().clone();
    assert!(violations.is_empty(), "{violations}");
    bridge.glass()
}

/// Checks that a command failed with this status, and a message that has all of `words`.
#[track_caller]
fn assert_failed(output: &Output, status: i32, words: &[&str]) {
    let says_it = words.iter().all(|word| output.stderr.contains(word));
    assert!(output.status == Some(status) && says_it && output.stdout.is_empty(), "{output:?}");
}
