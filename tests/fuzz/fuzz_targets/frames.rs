//! Frames into the bridge: each is answered by a good frame, a refusal changes nothing, and the port lives on.
#![no_main]

use lcdbridge_core::Port;
use lcdbridge_fuzz::{
    ask, assert_shows_ok, boot_with_lcd, pages_as_requests, payload, pieces, seal, settings, settle,
};
use lcdbridge_protocol::{Command, Request};

const RAW: u8 = 1;
const SETTLE: u8 = 2;

/// Whether a frame's body is a `Flush`, which is the only request whose reply may come later.
fn is_flush(body: &[u8]) -> bool {
    let [_id, request @ ..] = body else { return false };
    Request::take(request).is_ok_and(|(request, _)| request.command == Command::Flush)
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, input @ ..] = input else { return };
    let (mut bridge, socket) = boot_with_lcd(settings(*choice));
    let mut port = Port::new();
    for (flags, piece) in pieces(input) {
        if flags & RAW != 0 {
            bridge.receive(&mut port, piece, |reply| drop(payload(reply)));
        } else {
            let pages = pages_as_requests(&mut bridge);
            let before = (bridge.screen().clone(), bridge.settings().clone());
            let mut replies = Vec::new();
            bridge.receive(&mut port, &seal(piece), |reply| replies.push(payload(reply)));
            assert!(!replies.is_empty() || is_flush(piece), "{piece:02x?} got no reply");
            let accepted = replies.iter().any(Result::is_ok);
            assert!(accepted || (bridge.screen(), bridge.settings()) == (&before.0, &before.1));
            assert!(accepted || pages_as_requests(&mut bridge) == pages);
        }
        if flags & SETTLE != 0 {
            settle(&mut bridge);
            bridge.answer(&mut port, |reply| drop(payload(reply)));
        }
    }
    ask(&mut bridge, &mut port, &Command::Print("ok".into()));
    assert_shows_ok(&mut bridge, &socket);
});
