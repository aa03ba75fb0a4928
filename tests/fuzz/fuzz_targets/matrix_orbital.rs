//! The serial port: how the stream is split makes no difference, and the next client is served.
#![no_main]

use lcdbridge_core::MatrixOrbital;
use lcdbridge_fuzz::{
    Bridge, assert_shows_ok, assert_survives_saving, boot, boot_with_lcd, settings, settle,
};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, split, stream @ ..] = input else { return };
    let run = |bridge: &mut Bridge, piece_size: usize| {
        let mut port = MatrixOrbital::default();
        let mut answers = Vec::new();
        for piece in stream.chunks(piece_size) {
            port.receive(bridge, piece, |answer| answers.extend_from_slice(answer));
        }
        (port, answers)
    };
    let (mut bridge, socket) = boot_with_lcd(settings(*choice));
    let (mut port, answers) = run(&mut bridge, usize::MAX);
    let mut other = boot(settings(*choice));
    let (_, other_answers) = run(&mut other, usize::from(*split) + 1);
    assert_eq!(
        (bridge.screen(), bridge.settings(), answers),
        (other.screen(), other.settings(), other_answers)
    );
    assert_survives_saving(bridge.saved());
    settle(&mut bridge);

    port.hang_up();
    port.receive(&mut bridge, b"\xfe\x58ok", |_| {});
    assert_shows_ok(&mut bridge, &socket);
});
