//! The serial port: how the stream is split makes no difference, and the next client is served.
#![no_main]

use lcdbridge_core::MatrixOrbital;
use lcdbridge_fuzz::{assert_shows_ok, assert_survives_saving, boot, settings, settle};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [choice, split, stream @ ..] = input else { return };
    let run = |piece_size: usize| {
        let mut bridge = boot(settings(*choice));
        let mut port = MatrixOrbital::default();
        let mut answers = Vec::new();
        for piece in stream.chunks(piece_size) {
            port.receive(&mut bridge, piece, |answer| answers.extend_from_slice(answer));
        }
        (bridge, port, answers)
    };
    let (mut bridge, mut port, answers) = run(usize::MAX);
    let (other, _, other_answers) = run(usize::from(*split) + 1);
    assert_eq!(
        (bridge.screen(), bridge.settings(), answers),
        (other.screen(), other.settings(), other_answers)
    );
    assert_survives_saving(bridge.saved());
    settle(&mut bridge);

    port.hang_up();
    port.receive(&mut bridge, b"\xfe\x58ok", |_| {});
    assert_shows_ok(&mut bridge);
});
