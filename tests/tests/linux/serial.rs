//! The image's serial port, through the kernel's cdc-acm.

use lcdbridge_tests::emulator::SERIAL_OUT;
use lcdbridge_tests::guest::Guest;
use lcdbridge_tests::project;

use crate::{Bridge, glass, guest_with_bridge};

#[track_caller]
fn wait_for_text(guest: &mut Guest, bridge: &Bridge, text: &str) {
    guest.wait_until(text, |_| glass(bridge).shows(text));
}

#[test]
fn echo_works_with_the_ttys_default_modes() {
    let (mut guest, bridge, plug) = guest_with_bridge();
    guest.ok("echo hello > /dev/ttyACM0");
    wait_for_text(&mut guest, &bridge, "hello");
    let packets = guest.usb(plug).take_packets().into_iter().filter(|packet| packet.endpoint == SERIAL_OUT);
    assert_eq!(packets.flat_map(|packet| packet.bytes).collect::<Vec<u8>>(), b"hello\r\n");

    guest.ok(r"printf 'from DOS\r\n' > /dev/ttyACM0");
    wait_for_text(&mut guest, &bridge, "hello\nfrom DOS");
    guest.ok("lcdbridge config set serial-text utf8; echo 'Grüße, 5 €' > /dev/ttyACM0");
    wait_for_text(&mut guest, &bridge, "from DOS\nGrüße, 5 €");
}

#[test]
fn a_command_cut_off_by_closing_the_port_does_not_eat_the_next_clients_bytes() {
    let (mut guest, bridge, _) = guest_with_bridge();
    guest.ok(r"printf '\376N\001\037' > /dev/ttyACM0; echo whole > /dev/ttyACM0");
    wait_for_text(&mut guest, &bridge, "whole");
}

#[test]
fn queries_are_answered() {
    let (mut guest, _bridge, _) = guest_with_bridge();
    let script =
        r"exec 3<> /dev/ttyACM0; stty raw -echo <&3; printf '\376X\3767\3765' >&3; head -c 3 <&3 | xxd -p";
    assert_eq!(guest.ok(script), "341111\n");
}

#[test]
fn lcdd_draws_on_the_image_while_the_cli_reads_it() {
    let (mut guest, bridge, _) = guest_with_bridge();
    let changes = [("DriverPath=/", "DriverPath=/debian/"), ("Size=20x4", "Size=16x2")];
    let configuration = project::adapt(&project::code_block("clients.md", "ini"), &changes);
    guest.spawn(&format!("cat > /tmp/LCDd.conf <<END\n{configuration}END\nLCDd -f -s 0 -c /tmp/LCDd.conf"));
    guest.wait_until("LCDd's own screen", |_| glass(&bridge).text().contains("Cli"));

    let client = guest.spawn("nc 127.0.0.1 13666");
    guest.feed(
        client,
        "hello\nscreen_add s\nscreen_set s -priority foreground -heartbeat off -backlight off\n\
         widget_add s text string\nwidget_set s text 1 1 {Through cdc-acm}\n\
         widget_add s bar hbar\nwidget_set s bar 1 2 12\n",
    );
    guest.wait_until("the client's screen", |_| {
        let glass = glass(&bridge);
        let bar = [0, 1, 2, 3].map(|column| glass.dots(1, column)[3]);
        glass.rows()[0] == "Through cdc-acm " && bar == [0x1f, 0x1f, 0x18, 0] && glass.light().backlight == 0
    });
    assert!(guest.ok("lcdbridge read").starts_with("Through cdc-acm"));
}
