//! Reads into the C client's `lcdbridge_read_status`, held against the Rust decoder.
#![no_main]
#![allow(unsafe_code, reason = "calling C")]

use std::ffi::{c_int, c_void};

use lcdbridge_fuzz::seal;
use lcdbridge_protocol::frame::Decoder;
use lcdbridge_protocol::i2c::{Status, TRANSACTION};

const OK: c_int = 0;
/// More than an `lcdbridge` takes. The rest must stay as it was.
const CLIENT_BYTES: usize = 128;
const GUARD: u8 = 0xa5;

#[repr(C, align(16))]
struct Client([u8; 2 * CLIENT_BYTES]);

type Read = extern "C" fn(&mut &[u8], *mut u8, u8) -> bool;

#[allow(improper_ctypes, reason = "the context is a `void *` that C only passes back")]
unsafe extern "C" {
    fn lcdbridge_init(client: &mut Client, write: *const c_void, read: Read, context: *mut &[u8]);
    fn lcdbridge_read_status(client: &mut Client, status: &mut [u8; 3]) -> c_int;
}

/// Gives the next of the `unread` bytes, then zeros.
extern "C" fn read(unread: &mut &[u8], bytes: *mut u8, count: u8) -> bool {
    // SAFETY: the client passes its own buffer and that buffer's size.
    let bytes = unsafe { std::slice::from_raw_parts_mut(bytes, count.into()) };
    bytes.fill_with(|| unread.split_off_first().map_or(0, |&byte| byte));
    true
}

/// The counters and the reason, if the client accepts what the bus gives.
fn read_status(mut bus: &[u8]) -> Option<[u8; 3]> {
    let (mut client, mut status) = (Client([GUARD; 2 * CLIENT_BYTES]), [0; 3]);
    // SAFETY: `client` has room for the struct, `bus` outlives both calls, and reading a status never writes.
    let result = unsafe {
        lcdbridge_init(&mut client, std::ptr::null(), read, &raw mut bus);
        lcdbridge_read_status(&mut client, &mut status)
    };
    assert_eq!(client.0[CLIENT_BYTES..], [GUARD; CLIENT_BYTES]);
    (result == OK).then_some(status)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some([rejected, overruns, _]) = read_status(input) {
        let head = std::array::from_fn(|index| input.get(index).copied().unwrap_or(0));
        let status = Status::from_bytes(head).expect("the client took a damaged status");
        assert_eq!((rejected, overruns), (status.rejected, status.overruns));
    }

    // Chance seldom gets past a checksum, so the input also goes behind a good status, as it is and as a good frame.
    let mut status = Status::default();
    status.reply = true;
    read_status(&[&status.to_bytes(), input].concat());
    let frame = seal(input);
    let found = read_status(&[&status.to_bytes(), &frame[..]].concat());
    let mut decoder = Decoder::new();
    frame.iter().for_each(|&byte| _ = decoder.push(byte));
    if let Some((_, payload)) = decoder.frame().and_then(|frame| frame.reply())
        && Status::SIZE + frame.len() <= TRANSACTION
    {
        assert_eq!(found, Some([0, 0, payload.err().map_or(0, |refusal| refusal.reason.into())]));
    }
});
