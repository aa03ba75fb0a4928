//! Real libusb and a real kernel: unmodified programs in a Linux guest, judged by the glass.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use lcdbridge_tests::guest::Guest;
use lcdbridge_tests::usbip::PlainDevice;

fn guest() -> Guest {
    Guest::take_turn(&[Path::new(env!("CARGO_BIN_EXE_guest-agent"))])
}

#[test]
fn the_udev_rule_matches_the_product_name_too() {
    let mut guest = guest();
    for (product, ours) in [("lcdbridge", true), ("another gadget", false)] {
        let plug =
            guest.plug(&Rc::new(RefCell::new(PlainDevice { vendor_id: 0x1209, product_id: 1, product })));
        let properties = guest.ok("udevadm info /sys/bus/usb/devices/1-1");
        assert_eq!(properties.contains(":uaccess:"), ours, "{properties}");
        assert_eq!(properties.contains("ID_MM_DEVICE_IGNORE=1"), ours, "{properties}");
        guest.unplug(plug);
    }
}
