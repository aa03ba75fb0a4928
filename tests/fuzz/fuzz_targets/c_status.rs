//! Reads into the C client's `lcdbridge_read_status` and `lcdbridge_read_keys`, held against the Rust decoder.
#![no_main]
#![allow(unsafe_code, reason = "calling C")]

use std::ffi::{c_int, c_void};

use lcdbridge_fuzz::seal;
use lcdbridge_protocol::frame::Decoder;
use lcdbridge_protocol::i2c::{Status, TRANSACTION};
use lcdbridge_protocol::reply::Keys;

const OK: c_int = 0;
/// More than an `lcdbridge` takes. The rest must stay as it was.
const CLIENT_BYTES: usize = 128;
const GUARD: u8 = 0xa5;

#[repr(C, align(16))]
struct Client([u8; 2 * CLIENT_BYTES]);

/// An `lcdbridge_keys`: the keys held, a count, and two bytes for each of 16 events.
const KEYS_BYTES: usize = 34;

type Write = extern "C" fn(*mut c_void, *const u8, u8) -> bool;
type Read = extern "C" fn(&mut &[u8], *mut u8, u8) -> bool;

#[allow(improper_ctypes, reason = "the context is a `void *` that C only passes back")]
unsafe extern "C" {
    fn lcdbridge_init(client: &mut Client, write: Write, read: Read, context: *mut &[u8]);
    fn lcdbridge_read_status(client: &mut Client, status: &mut [u8; 3]) -> c_int;
    fn lcdbridge_read_keys(client: &mut Client, keys: &mut [u8; 2 * KEYS_BYTES]) -> c_int;
}

extern "C" fn write(_context: *mut c_void, _bytes: *const u8, _count: u8) -> bool {
    true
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
    let mut client = Client([GUARD; 2 * CLIENT_BYTES]);
    let mut status = [0; 3];
    // SAFETY: `client` has room for the struct, and `bus` outlives both calls.
    let result = unsafe {
        lcdbridge_init(&mut client, write, read, &raw mut bus);
        lcdbridge_read_status(&mut client, &mut status)
    };
    assert_eq!(client.0[CLIENT_BYTES..], [GUARD; CLIENT_BYTES]);
    (result == OK).then_some(status)
}

/// The payload that the client finds in this reply, which reaches it in as many reads as it needs.
fn read_keys(reply: &[u8]) -> Option<Vec<u8>> {
    let mut status = Status::default();
    status.reply = true;
    let reads = reply.chunks(TRANSACTION - Status::SIZE).map(|piece| [&status.to_bytes(), piece].concat());
    let bytes: Vec<u8> = reads.flatten().collect();
    let mut bus = &bytes[..];
    let mut client = Client([GUARD; 2 * CLIENT_BYTES]);
    let mut keys = [GUARD; 2 * KEYS_BYTES];
    // SAFETY: `client` and `keys` have room for their structs, and `bus` outlives both calls.
    let result = unsafe {
        lcdbridge_init(&mut client, write, read, &raw mut bus);
        lcdbridge_read_keys(&mut client, &mut keys)
    };
    assert_eq!(client.0[CLIENT_BYTES..], [GUARD; CLIENT_BYTES]);
    assert_eq!(keys[KEYS_BYTES..], [GUARD; KEYS_BYTES]);
    (result == OK).then(|| keys[..2 + 2 * usize::from(keys[1])].to_vec())
}

/// The client takes a list of key events if and only if it is no longer than the protocol allows, and changes none.
fn check_keys(input: &[u8]) {
    // A reply with ID 0 and boot value 0 that is no refusal.
    let reply_with = |payload: &[u8]| seal(&[&[0; 6], payload].concat());
    read_keys(input);
    read_keys(&reply_with(input));

    let (events, _) = input.as_chunks::<2>();
    let Ok(count @ ..0x80) = u8::try_from(events.len()) else { return };
    let mut payload = vec![count / 2, count];
    payload.extend(events.iter().flat_map(|&[key, pressed]| [key, pressed & 1]));
    let is_valid = events.len() <= Keys::default().events.capacity();
    assert_eq!(read_keys(&reply_with(&payload)), is_valid.then_some(payload));
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    check_keys(input);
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
