//! The CLI and the SDK through libusb, on good days and bad.

use lcdbridge_tests::emulator::{Crash, VENDOR_IN, VENDOR_OUT};
use lcdbridge_tests::guest::{Guest, Job, Plug};
use lcdbridge_tests::usbip::Packet;

use crate::{assert_failed, bridge, glass, guest_with_bridge};

/// Starts `script`, and holds the bus once the bridge has a packet with `text` in it.
fn hold_after(guest: &mut Guest, plug: Plug, text: &'static str, script: &str) -> Job {
    let has_text =
        move |packet: &Packet| packet.bytes.windows(text.len()).any(|bytes| bytes == text.as_bytes());
    guest.usb(plug).pause_after(move |packet| packet.endpoint == VENDOR_OUT && has_text(packet));
    let job = guest.spawn(script);
    guest.wait_until("the packet", |guest| guest.usb(plug).is_paused());
    job
}

#[test]
fn list_print_and_read_back() {
    let (mut guest, bridge, _) = guest_with_bridge();
    assert!(guest.ok("lcdbridge list").contains("usb:1111111111111111"));
    guest.ok("lcdbridge print 'Grüße' '21 °C, 5 €'");
    assert!(glass(&bridge).shows("Grüße\n21 °C, 5 €"), "{}", glass(&bridge).text());
    let rows = guest.ok("lcdbridge read");
    assert_eq!(rows.lines().map(str::trim_end).collect::<Vec<_>>(), ["Grüße", "21 °C, 5 €"]);

    assert_failed(&guest.run("lcdbridge write --at 2,0 lost"), 2, &["row 2"]);
    assert!(glass(&bridge).shows("Grüße\n21 °C, 5 €"));
}

#[test]
fn a_reply_that_ends_on_a_packet_boundary_arrives() {
    let (mut guest, _bridge, plug) = guest_with_bridge();
    // Each ä makes the reply for its row a byte longer, and each € two: from 76 bytes to past 96.
    let rows: Vec<String> =
        (0..=11).flat_map(|count| ["", "ä"].map(|odd| "€".repeat(count) + odd + ".")).collect();
    let script: String = rows.iter().map(|row| format!("print '{row}'\nread\n")).collect();
    let read = guest.ok(&format!("lcdbridge run - <<END\n{script}END"));
    assert_eq!(read.lines().map(str::trim_end).filter(|row| !row.is_empty()).collect::<Vec<_>>(), rows);

    let mut packets = guest.usb(plug).take_packets();
    packets.retain(|packet| packet.endpoint == VENDOR_IN);
    assert!(
        packets.windows(2).any(|pair| pair[0].is_full && pair[1].bytes.is_empty()),
        "no full packet was followed by the empty one that ends the host's read"
    );
}

#[test]
fn a_silent_bridge_is_a_time_out_and_then_works_again() {
    let (mut guest, bridge, plug) = guest_with_bridge();
    guest.usb(plug).pause();
    assert_failed(&guest.run("lcdbridge print lost"), 1, &["did not answer in time"]);
    guest.usb(plug).resume();
    guest.ok("lcdbridge write back");
    assert_eq!(glass(&bridge).text(), "back");
}

#[test]
fn a_client_killed_mid_frame_changes_nothing_and_the_next_one_works() {
    let (mut guest, bridge, plug) = guest_with_bridge();
    guest.ok("lcdbridge print kept");
    let job = hold_after(&mut guest, plug, "half", &format!("lcdbridge write half{}", "ä".repeat(60)));
    assert!(guest.usb(plug).take_packets().last().unwrap().is_full, "the frame goes on");
    assert_eq!(guest.kill(job).status, None);
    guest.usb(plug).resume();
    guest.ok("lcdbridge write ' whole'");
    assert_eq!(glass(&bridge).text(), "kept whole");
}

#[test]
fn a_killed_clients_reply_is_not_taken_for_a_fresh_one() {
    let (mut guest, bridge, plug) = guest_with_bridge();
    // The reply that it leaves behind is a refusal, with the ID that the next client's write will have.
    let job = hold_after(&mut guest, plug, "refused", "lcdbridge write --at 0,39 refused");
    guest.kill(job);
    guest.usb(plug).resume();
    guest.ok("lcdbridge write --at 0,0 once");

    // This one was applied, so the very same frame from the next client must not pass for a retry.
    let job = hold_after(&mut guest, plug, "+more", "lcdbridge write +more");
    guest.kill(job);
    guest.usb(plug).resume();
    guest.ok("lcdbridge write +more");
    assert_eq!(glass(&bridge).text(), "once+more+more");
}

#[test]
fn unplugging_mid_command_is_reported() {
    let (mut guest, bridge, plug) = guest_with_bridge();
    let job = hold_after(&mut guest, plug, "going", "lcdbridge print going");
    guest.unplug(plug);
    assert_failed(&guest.wait(job), 1, &["disconnected", "cable"]);

    bridge.borrow_mut().power_cycle();
    guest.plug(&bridge);
    guest.ok("lcdbridge print again");
    assert_eq!(glass(&bridge).text(), "again");
}

#[test]
fn the_sdk_finds_the_same_bridge_after_a_replug_and_restores_it() {
    let (mut guest, ours, plug) = guest_with_bridge();
    let app = guest.spawn("guest-app");
    guest.feed(app, "draw\n");
    guest.wait_for_output(app, "draw: Ok");
    let drawn = glass(&ours);
    assert_eq!((&drawn.rows()[1][..5], drawn.dots(0, 4)[2], drawn.cursors()[0].column), ("row 1", 0x1f, 5));

    guest.unplug(plug);
    ours.borrow_mut().power_cycle();
    let other = bridge(2);
    guest.plug(&other);
    guest.feed(app, "lost\nreconnect\n");
    guest.wait_for_output(app, "lost: Err(Disconnected)");
    assert_eq!(glass(&ours).text(), "");

    guest.plug(&ours);
    guest.wait_for_output(app, "reconnect: Ok");
    assert!(glass(&ours).looks_like(&drawn), "{}", glass(&ours).text());
    assert_eq!((glass(&ours).light().backlight, glass(&other).text().as_str()), (40, ""));
}

#[test]
fn the_sdk_restores_a_bridge_that_restarted_behind_its_back() {
    let (mut guest, bridge, plug) = guest_with_bridge();
    let app = guest.spawn("guest-app");
    guest.feed(app, "draw\n");
    guest.wait_for_output(app, "draw: Ok");
    let before = guest.sysfs(plug);

    bridge.borrow_mut().crash(Crash::BadInstruction);
    guest.ok(&format!("while [ -e {before} ]; do usleep 20000; done"));
    guest.wait_for_device(plug);
    guest.feed(app, "!\n");
    guest.wait_for_output(app, "!: Ok");
    let glass = glass(&bridge);
    assert_eq!((&glass.rows()[0][..6], glass.rows()[1].trim_end()), ("5 € ", "row 1!"));
}
