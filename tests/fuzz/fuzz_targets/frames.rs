//! Frames into the bridge: every reply is a good frame, a refusal changes nothing, and the port lives on.
#![no_main]

use lcdbridge_core::Port;
use lcdbridge_fuzz::{
    ask, assert_shows_ok, boot, pages_as_requests, payload, pieces, seal, settings, settle,
};
use lcdbridge_protocol::Command;

const RAW: u8 = 1;
const SETTLE: u8 = 2;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, input @ ..] = input else { return };
    let mut bridge = boot(settings(*choice));
    let mut port = Port::new();
    for (flags, piece) in pieces(input) {
        if flags & RAW != 0 {
            bridge.receive(&mut port, piece, |reply| drop(payload(reply)));
        } else {
            let pages = pages_as_requests(&mut bridge);
            let before = (bridge.screen().clone(), bridge.settings().clone());
            let mut accepted = false;
            bridge.receive(&mut port, &seal(piece), |reply| accepted |= payload(reply).is_ok());
            assert!(accepted || (bridge.screen(), bridge.settings()) == (&before.0, &before.1));
            assert!(accepted || pages_as_requests(&mut bridge) == pages);
        }
        if flags & SETTLE != 0 {
            settle(&mut bridge);
            bridge.answer(&mut port, |reply| drop(payload(reply)));
        }
    }
    ask(&mut bridge, &mut port, &Command::Print("ok".into()));
    assert_shows_ok(&mut bridge);
});
