//! Backpacks on the second I2C block.

use lcdbridge::{Colour, Error, Key, KeyEvent, LcdBus, LcdState, PinMap, Reason, Setting};
use lcdbridge_tests::conformance;
use lcdbridge_tests::emulator::{Jam, Rig, SERIAL_IN};

use crate::{MCP23017, PCF8574, backpack};

fn on(bus: LcdBus) -> Rig {
    Rig::new(backpack(bus), &[Setting::Bus(bus)])
}

#[test]
fn pcf8574_conforms() {
    for bus in [PCF8574, LcdBus::Pcf8574 { address: 0x3f, pins: PinMap::MJKDZ }] {
        let rig = on(bus);
        conformance::run(&mut rig.usb(), || rig.glass());
        rig.assert_no_violation();
    }
}

#[test]
fn mcp23017_conforms() {
    let rig = on(MCP23017);
    conformance::run(&mut rig.usb(), || rig.glass());
    rig.assert_no_violation();
}

#[test]
fn the_plate_has_colours_and_keys_on_both_usb_ports() {
    let rig = on(MCP23017);
    let mut lcd = rig.usb();
    lcd.set_colour(Colour::Yellow).and_then(|()| lcd.flush()).unwrap();
    assert_eq!(rig.glass().light().colour.map(|leds| leds.map(|led| led > 0)), Some([true, true, false]));

    crate::serial::open(&rig);
    for pressed in [true, false] {
        let now_ns = rig.board().now().as_nanos() as u64;
        rig.board().expander().set_key(now_ns, KeyEvent { key: Key::Up, pressed });
        rig.run_ms(100);
    }
    assert_eq!(lcd.keys().unwrap().events, [true, false].map(|pressed| KeyEvent { key: Key::Up, pressed }));
    assert_eq!(rig.board().usb_in(SERIAL_IN).unwrap(), b"C");
}

#[test]
fn a_wrong_address_is_named_and_a_scan_finds_the_right_one() {
    let real = LcdBus::Pcf8574 { address: 0x3f, pins: PinMap::COMMON };
    let rig = Rig::new(backpack(real), &[]);
    let mut lcd = rig.usb();
    lcd.configure(&[Setting::Bus(PCF8574)]).and_then(|()| lcd.print("found")).unwrap();
    let Err(Error::Refused(refusal)) = lcd.flush() else { panic!("the flush succeeded") };
    assert_eq!((refusal.reason, refusal.value), (Reason::NoExpander, 0x27));
    assert_eq!(lcd.scan().unwrap(), [0x3f]);
    lcd.configure(&[Setting::Bus(real)]).and_then(|()| lcd.flush()).unwrap();
    assert_eq!(rig.glass().text(), "found");
}

#[test]
fn a_shorted_bus_is_an_error_and_never_a_hang() {
    let rig = on(PCF8574);
    let mut lcd = rig.usb();
    rig.board().jam_expander_bus(Some(Jam::Short));
    lcd.print("after").unwrap();
    assert!(matches!(lcd.flush(), Err(Error::Refused(refusal)) if refusal.reason == Reason::NoExpander));
    rig.run_ms(4000);
    assert_eq!((lcd.status().unwrap().lcd, lcd.scan().unwrap().len()), (LcdState::NoExpander, 0));

    rig.board().jam_expander_bus(None);
    rig.run_ms(500);
    assert_eq!(rig.glass().text(), "after");
    assert_eq!(rig.board().boots(), 1);
}

#[test]
fn a_chip_that_holds_sda_is_clocked_free() {
    let rig = on(MCP23017);
    let mut lcd = rig.usb();
    lcd.flush().unwrap();
    rig.board().jam_expander_bus(Some(Jam::HeldSda(8)));
    lcd.print("freed").and_then(|_| lcd.flush()).unwrap();
    assert_eq!(rig.glass().text(), "freed");
}
