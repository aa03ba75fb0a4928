//! `lcdbridge flash`, against the drive that the chip's own boot ROM offers to the kernel's usb-storage.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use lcdbridge::PinMap;
use lcdbridge_protocol::Command;
use lcdbridge_protocol::frame::Decoder;
use lcdbridge_sim::Expander;
use lcdbridge_tests::emulator::{Emulator, SETTINGS, Setup, uf2};
use lcdbridge_tests::guest::Guest;

use crate::{assert_failed, glass, guest, guest_with_bridge};

/// Does a desktop's part: mounts the drive as soon as it appears.
const MOUNT_DRIVE: &str = "
    mkdir -p /media/RPI-RP2
    until mount -t vfat /dev/sd?1 /media/RPI-RP2 2> /dev/null; do usleep 100000; done";

/// Runs `lcdbridge flash` beside such a desktop.
fn flash(guest: &mut Guest) {
    let desktop = guest.spawn(MOUNT_DRIVE);
    let output = guest.run("lcdbridge flash /bin/lcdbridge.uf2");
    assert!(output.status == Some(0) && output.stdout.starts_with("installed firmware"), "{output:?}");
    guest.wait(desktop);
    guest.ok("umount -l /media/RPI-RP2");
}

/// A bridge that holds what the first release saved, on the hardware that those settings name.
fn bridge_saved_by_the_first_release() -> Emulator {
    let expander = Some(Expander::pcf8574(0x3f, PinMap::MJKDZ));
    let mut board = Emulator::new(Setup { module: "20x4".parse().unwrap(), expander, ..Setup::default() });
    let digits = include_str!("../simulated/format-1.hex").split_whitespace();
    let saved: Vec<u8> = digits.map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    board.write_flash(SETTINGS.start, &saved);
    board
}

#[test]
fn firmware_is_installed_with_no_button_and_the_first_releases_settings_survive() {
    let mut guest = guest();
    let bridge = Rc::new(RefCell::new(bridge_saved_by_the_first_release()));
    guest.plug(&bridge);
    guest.ok("lcdbridge print running");
    let saved = bridge.borrow_mut().read_flash(SETTINGS);

    let cut = guest.run("head -c 51200 /bin/lcdbridge.uf2 > /tmp/cut.uf2; lcdbridge flash /tmp/cut.uf2");
    assert_failed(&cut, 2, &["cut.uf2", "blocks"]);
    assert_eq!((glass(&bridge).text().as_str(), bridge.borrow().boots()), ("running", 1));

    flash(&mut guest);
    let sectors = (uf2().len() / 2).div_ceil(4096) as u32;
    assert_eq!(bridge.borrow_mut().state().flash_erases, sectors, "the boot loader wrote the whole image");
    guest.wait_until("the start-up screen", |_| glass(&bridge).text().contains(" format 1"));
    assert_eq!(guest.ok("lcdbridge config get contrast").trim(), "37");
    assert!(bridge.borrow_mut().read_flash(SETTINGS) == saved);
}

#[test]
fn a_new_pico_is_flashed_and_shows_text() {
    let mut guest = guest();
    let pico = Rc::new(RefCell::new(Emulator::blank(Setup::default())));
    guest.plug(&pico);
    guest.ok(MOUNT_DRIVE);
    let output = guest.ok("lcdbridge flash /bin/lcdbridge.uf2 && umount -l /media/RPI-RP2");
    assert!(output.starts_with("installed firmware"), "{output}");
    guest.ok("lcdbridge print Hello world");
    assert_eq!(glass(&pico).text(), "Hello\nworld");
}

#[test]
fn a_reboot_whose_reply_the_host_misses_succeeds_and_happens_once() {
    let (mut guest, bridge, plug) = guest_with_bridge();
    let was_missed = Rc::new(Cell::new(false));
    let notice = was_missed.clone();
    guest.usb(plug).pause_after(move |packet| {
        let mut decoder = Decoder::new();
        packet.bytes.iter().for_each(|&byte| _ = decoder.push(byte));
        let is_reboot = matches!(decoder.frame().map(|frame| frame.command()), Some(Ok(Command::Reboot(_))));
        notice.set(notice.get() || is_reboot);
        is_reboot
    });
    guest.ok("lcdbridge print before; lcdbridge reboot; lcdbridge write after");
    assert!(was_missed.get(), "the bus was never held");
    assert_eq!((glass(&bridge).text().as_str(), bridge.borrow().boots()), ("after", 2));
}
