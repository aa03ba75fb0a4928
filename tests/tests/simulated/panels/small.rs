//! What a microcontroller with little memory gets.

use lcdbridge::sim::{I2cSpeed, Setup};
use lcdbridge::{LcdBus, PinMap, Reason};
use lcdbridge_core::bus::Expander;
use lcdbridge_core::{Boot, Bridge, MainOnly, Pages, Port, Screen};
use lcdbridge_protocol::frame::{Decoder, encode_request};
use lcdbridge_protocol::{Command, MAX_FRAME, Piece};

use super::wire::encoded;

#[test]
fn a_backpack_with_no_heap_pays_for_one_page_and_refuses_more() {
    let chip = LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON };
    let (bench, settings) = Setup::default().with_bus(chip).build().unwrap();
    let bus = Expander::new(bench.i2c(I2cSpeed::Fast), 400);
    let mut bridge = Bridge::with_memory(bus, bench.clone(), settings.into(), Boot::default(), MainOnly);
    assert!(size_of::<Pages>() > 9 * size_of::<Screen>() && size_of_val(&bridge) < size_of::<Pages>() / 3);

    let mut port = Port::<64>::with_batch_size();
    let mut commit = |page: &str, command: Command<'_>| {
        let batch = encoded(page, command);
        let mut buffer = [0; MAX_FRAME];
        let mut decoder = Decoder::new();
        let request = encode_request(0, &Command::Commit(0, Piece(&batch)), &mut buffer).unwrap();
        bridge.receive(&mut port, request, |reply| reply.iter().for_each(|&byte| _ = decoder.push(byte)));
        decoder.frame().unwrap().reply().unwrap().1.err().map(|refusal| (refusal.reason, refusal.limit))
    };
    assert_eq!(commit("main", Command::Print("main".into())), None);
    assert_eq!(commit("other", Command::Clear), Some((Reason::PageCount, 0)));
    assert_eq!(
        commit("main", Command::Alert { duration_ms: 1, text: "x".into() }),
        Some((Reason::AlertCount, 0))
    );
    assert_eq!(commit("main", Command::RawWrite(&[0; 64])), Some((Reason::BatchSize, 64)));
    while !bridge.is_at_rest() {
        bridge.poll();
        bench.wait_ns(100_000);
    }
    assert_eq!(bench.glass().text(), "main");
}
