//! `lcdbridge flash`. The chip's boot loader is not emulated: a FAT drive stands in for the one that it offers.

use lcdbridge_protocol::Command;
use lcdbridge_protocol::frame::Decoder;
use lcdbridge_tests::emulator::uf2;
use lcdbridge_tests::guest::Guest;

use crate::{Bridge, assert_failed, glass, guest_with_bridge};

const MOUNT_DRIVE: &str = "
    truncate -s 4M /tmp/drive; mkdosfs /tmp/drive; mkdir -p /media/RPI-RP2
    mount -t vfat -o loop /tmp/drive /media/RPI-RP2
    echo 'Board-ID: RPI-RP2' > /media/RPI-RP2/INFO_UF2.TXT";

/// Does the boot loader's part: offers a drive, and installs the file that is copied there.
fn play_boot_loader(guest: &mut Guest, bridge: &Bridge) {
    guest.ok(MOUNT_DRIVE);
    let size = uf2().len();
    guest.ok(&format!("until [ \"$(cat /media/RPI-RP2/*.uf2 | wc -c)\" = {size} ]; do usleep 50000; done"));
    let hex = guest.ok("xxd -p -c 256 /media/RPI-RP2/*.uf2; umount -l /media/RPI-RP2; rm /tmp/drive");
    let digits: Vec<u8> = hex.chars().filter_map(|digit| Some(digit.to_digit(16)? as u8)).collect();
    bridge.borrow_mut().install(&digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect::<Vec<u8>>());
}

#[test]
fn firmware_is_installed_with_no_button_and_the_settings_survive() {
    let (mut guest, bridge, _) = guest_with_bridge();
    guest.ok("lcdbridge config set startup Survivor backlight 30 --save; lcdbridge print running");

    let cut = guest.run("head -c 51200 /bin/lcdbridge.uf2 > /tmp/cut.uf2; lcdbridge flash /tmp/cut.uf2");
    assert_failed(&cut, 2, &["cut.uf2", "blocks"]);
    assert_eq!((glass(&bridge).text().as_str(), bridge.borrow().boots()), ("running", 1));

    let flash = guest.spawn("lcdbridge flash /bin/lcdbridge.uf2");
    guest.wait_until("the boot loader", |_| bridge.borrow_mut().state().in_boot_loader);
    // Only a complete copy can start again.
    bridge.borrow_mut().write_flash(0, &[0; 4096]);
    play_boot_loader(&mut guest, &bridge);
    let output = guest.wait(flash);
    assert!(output.status == Some(0) && output.stdout.starts_with("installed firmware"), "{output:?}");
    guest.wait_until("the start-up screen", |_| glass(&bridge).text() == "Survivor");
    assert_eq!(glass(&bridge).light().backlight, 30);
}

#[test]
fn a_reboot_whose_reply_the_host_misses_succeeds_and_happens_once() {
    let (mut guest, bridge, plug) = guest_with_bridge();
    guest.usb(plug).pause_after(|packet| {
        let mut decoder = Decoder::new();
        packet.bytes.iter().for_each(|&byte| _ = decoder.push(byte));
        matches!(decoder.frame().map(|frame| frame.command()), Some(Ok(Command::Reboot(_))))
    });
    guest.ok("lcdbridge print before; lcdbridge reboot; lcdbridge write after");
    assert_eq!((glass(&bridge).text().as_str(), bridge.borrow().boots()), ("after", 2));
}
