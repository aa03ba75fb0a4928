//! How a host recognises a bridge, and learns what it can do.

use lcdbridge_protocol::{
    reply::{Capabilities, Hello},
    usb,
};

#[test]
fn a_bridge_has_the_usb_id_that_the_build_names_or_else_1209_0001() {
    let id = |hex: &str| u16::from_str_radix(hex, 16).unwrap();
    assert_eq!(usb::VID, id(option_env!("LCDBRIDGE_USB_VID").unwrap_or("1209")));
    assert_eq!(usb::PID, id(option_env!("LCDBRIDGE_USB_PID").unwrap_or("0001")));
}

#[test]
fn each_capability_has_its_own_bit_in_hello() {
    let by_bit = [
        Capabilities::READ_BACK,
        Capabilities::STORAGE,
        Capabilities::KEYS,
        Capabilities::COLOUR,
        Capabilities::LEVELS,
        Capabilities::REBOOT,
    ];
    for (bit, capability) in by_bit.into_iter().enumerate() {
        let mut payload = [0; 20];
        payload[8] = 1 << bit;
        let offered = Hello::from_bytes(&payload).unwrap().capabilities;
        assert_eq!(Vec::from_iter(by_bit.into_iter().filter(|&one| offered.contains(one))), [capability]);
    }
}
