//! One plain backpack, used by several programs and users: in turn, and through `lcdbridge serve`.

use lcdbridge_protocol::{LcdBus, PinMap};
use lcdbridge_sim::{Bench, Fault};
use lcdbridge_tests::guest::{Guest, Job};
use lcdbridge_tests::project;

use crate::assert_failed;
use crate::i2c::{glass, guest_with_backpack};

const LCDBRIDGE: &str = "lcdbridge --device pcf8574:0";
const APP: &str = "LCDBRIDGE_DEVICE=pcf8574:0 guest-app";

/// A backpack on a bus that root and `member` may open, and `nobody` may not.
fn shared_backpack() -> (Guest, Bench) {
    let (mut guest, bench) =
        guest_with_backpack("16x2", LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON });
    guest.ok("chgrp plugdev /dev/i2c-0; chmod 660 /dev/i2c-0");
    (guest, bench)
}

fn serve(guest: &mut Guest, options: &str) -> Job {
    let server = guest.spawn(&format!("exec {LCDBRIDGE} serve {options} 2>&1"));
    guest.wait_for_output(server, "serving");
    server
}

#[track_caller]
fn wait_for_text(guest: &mut Guest, bench: &Bench, text: &str) {
    guest.wait_until(text, |_| glass(bench).text() == text);
}

#[test]
fn opening_a_backpack_changes_nothing_on_a_glass_that_is_right() {
    for (device, chip) in [
        ("pcf8574:0", LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON }),
        ("mcp23008:0", LcdBus::Mcp23008 { address: 0x20 }),
        ("aip31068:0", LcdBus::Aip31068),
    ] {
        let (mut guest, bench) = guest_with_backpack("16x2", chip);
        // Drawn in two steps, the signs get other slots than they would get at once.
        guest.ok(&format!(
            "printf 'write --at 1,0 é\\nwrite --at 0,0 €ł\\n' | lcdbridge --device {device} run -"
        ));
        let before = glass(&bench);
        assert_eq!(before.text(), "€ł\né");
        let clears = bench.lcd(|lcd| lcd.counters().clears);
        bench.lcd(|lcd| lcd.watch(before.clone()));

        guest.ok(&format!("lcdbridge --device {device} print €ł é; lcdbridge --device {device} read"));
        let (mismatch, counters) = bench.lcd(|lcd| (lcd.mismatch(), lcd.counters()));
        assert_eq!(
            (counters.clears - clears, mismatch.display_off_ns, mismatch.wrong_cell_ns),
            (0, 0, 0),
            "{device}"
        );
        // Bringing four data lines into step passes through one-line mode for the time of one instruction.
        assert!(mismatch.total_ns < 2_000_000, "{device}: {mismatch:?}");
        assert_eq!(glass(&bench), before);
    }
}

#[test]
fn two_users_take_turns_and_share_one_screen_whatever_their_environment() {
    let (mut guest, bench) = shared_backpack();
    let as_member = |command: &str| format!("su member -c 'env -i /bin/{LCDBRIDGE} {command}'");
    let holder = guest.spawn(&format!("XDG_RUNTIME_DIR=/tmp/login {APP}"));
    guest.feed(holder, "root\n");
    guest.wait_for_output(holder, "root: Ok");
    assert_failed(&guest.run(&as_member("print clash")), 1, &["in use", "0x27"]);
    guest.kill(holder);

    guest.ok(&format!("XDG_RUNTIME_DIR=/tmp/login {LCDBRIDGE} print login"));
    guest.ok(&as_member("write --at 1,0 cron"));
    guest.ok(&format!("{LCDBRIDGE} write --at 1,5 again"));
    assert_eq!(glass(&bench).text(), "login\ncron again");
}

#[test]
fn a_file_that_a_stranger_may_have_written_is_passed_over() {
    let (mut guest, bench) = shared_backpack();
    guest.ok(&format!(
        "{LCDBRIDGE} print planted; mv /var/tmp/lcdbridge-i2c-0-27 /tmp/planted; chmod 644 /tmp/planted"
    ));
    let planted = guest.ok("md5sum < /tmp/planted");
    for plant in ["cp", "ln -s"] {
        guest.ok(&format!("su nobody -c '{plant} /tmp/planted /var/tmp/lcdbridge-i2c-0-27'"));
        guest.ok(&format!("{LCDBRIDGE} write --at 1,0 own; {LCDBRIDGE} write ' file'"));
        assert_eq!(glass(&bench).text(), "\nown file", "{plant}");
        assert_eq!(guest.ok("su nobody -c 'md5sum < /var/tmp/lcdbridge-i2c-0-27'"), planted, "{plant}");
        guest.ok("rm -r /var/tmp/lcdbridge-* ~/.cache");
    }
}

#[test]
fn the_first_releases_file_is_taken_over() {
    let (mut guest, bench) = shared_backpack();
    // `Print "Hi"`, as a frame.
    guest.ok(r"mkdir -p ~/.cache/lcdbridge; printf '\0\1\7\1\2Hi2p\0' > ~/.cache/lcdbridge/i2c-0-27");
    guest.ok(&format!("{LCDBRIDGE} write ' again'; su member -c '{LCDBRIDGE} write !'"));
    assert_eq!(glass(&bench).text(), "Hi again!");
}

#[test]
fn with_a_server_alerts_scrolling_and_repair_outlast_the_command() {
    let (mut guest, bench) = shared_backpack();
    let server = serve(&mut guest, "");
    guest.ok(&format!("su member -c '{LCDBRIDGE} print beneath'; {LCDBRIDGE} config set repair 500ms"));
    guest.ok(&format!("{LCDBRIDGE} print --for 3s alert"));
    wait_for_text(&mut guest, &bench, "alert");
    wait_for_text(&mut guest, &bench, "beneath");

    bench.inject(Fault::PowerLoss);
    assert_eq!(glass(&bench).text(), "");
    wait_for_text(&mut guest, &bench, "beneath");
    guest.ok(&format!("{LCDBRIDGE} marquee --row 1 --step 100ms 'abcdefghijklmnopqrstuvwxyz'"));
    guest.wait_until("the marquee's end", |_| glass(&bench).rows()[1].contains("xyz"));

    bench.inject(Fault::Absent);
    guest.wait_for_output(server, "nothing acknowledges I2C address 0x27");
    bench.inject(Fault::Mend);
    guest.wait_for_output(server, "answers again");

    // It ends in good order, and the next program carries on from its screen.
    guest.ok(&format!("{LCDBRIDGE} clear --row 1; killall lcdbridge"));
    assert_eq!(guest.wait(server).status, Some(0));
    guest.ok(&format!("{LCDBRIDGE} write --at 1,0 direct"));
    assert_eq!(glass(&bench).text(), "beneath\ndirect");
}

#[test]
fn only_users_of_the_bus_reach_the_server() {
    let (mut guest, bench) = shared_backpack();
    serve(&mut guest, "--pty /tmp/serial");
    guest.ok(&format!("su member -c '{LCDBRIDGE} print allowed'"));

    assert_failed(&guest.run(&format!("su nobody -c '{LCDBRIDGE} print denied'")), 1, &["no permission"]);
    assert_eq!(guest.ok("su nobody -c 'guest-app socket-alone'"), "hung up on\n");
    assert_ne!(guest.run("su nobody -c 'echo denied > /tmp/serial'").status, Some(0));
    guest.ok(&format!("{LCDBRIDGE} write !"));
    assert_eq!(glass(&bench).text(), "allowed!");

    guest.ok(r"su member -c 'printf \\376Xserial > /tmp/serial'");
    wait_for_text(&mut guest, &bench, "serial");
    assert_failed(&guest.run(&format!("{LCDBRIDGE} serve")), 1, &["in use"]);
}

#[test]
fn a_client_that_stalls_or_sends_garbage_holds_up_nobody() {
    let (mut guest, bench) = shared_backpack();
    serve(&mut guest, "");
    let rude = guest.spawn(APP);
    guest.feed(rude, "misbehave\n");
    guest.wait_for_output(rude, "misbehave: Ok");
    guest.ok(&format!("{LCDBRIDGE} print unbothered"));
    assert_eq!(glass(&bench).text(), "unbothered");
}

#[test]
fn a_client_draws_its_screen_again_after_the_server_was_killed() {
    let (mut guest, bench) = shared_backpack();
    let server = serve(&mut guest, "");
    let app = guest.spawn(APP);
    guest.feed(app, "kept\n");
    guest.wait_for_output(app, "kept: Ok");
    guest.kill(server);
    guest.feed(app, "reconnect\n");

    serve(&mut guest, "");
    guest.wait_for_output(app, "reconnect: Ok");
    assert_eq!(glass(&bench).text(), "kept");
}

#[test]
fn lcdd_draws_through_the_servers_serial_port() {
    let (mut guest, bench) = shared_backpack();
    serve(&mut guest, "--pty /tmp/serial");
    let changes = [
        ("DriverPath=/", "DriverPath=/debian/"),
        ("Size=20x4", "Size=16x2"),
        ("/dev/ttyACM0", "/tmp/serial"),
    ];
    let configuration = project::adapt(&project::code_block("clients.md", "ini"), &changes);
    guest.spawn(&format!("cat > /tmp/LCDd.conf <<END\n{configuration}END\nLCDd -f -s 0 -c /tmp/LCDd.conf"));
    guest.wait_until("LCDd's own screen", |_| glass(&bench).text().contains("Cli"));
    guest.ok(&format!("{LCDBRIDGE} print --for 1m 'Over LCDd'"));
    wait_for_text(&mut guest, &bench, "Over LCDd");
}
