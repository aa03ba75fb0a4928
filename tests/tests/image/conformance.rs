//! The SDK's conformance suite on the image.

use std::io::Write;
use std::time::Duration;

use lcdbridge::{Module, RebootInto, Setting, Wiring};
use lcdbridge_protocol::MAX_FRAME;
use lcdbridge_tests::conformance;
use lcdbridge_tests::emulator::{Rig, Setup};

use crate::wired;

/// What memory.x reserves for the stack, less the 16 KiB that must stay free.
const STACK_BYTES: u32 = (47 - 16) * 1024;

fn conforms(rig: &Rig) {
    conformance::run(&mut rig.usb(), || rig.glass());
    rig.assert_no_violation();
    assert_eq!(rig.board().boots(), 1);
}

/// Over the five modules, each wiring meets the slowest and the fastest oscillator that it must.
fn conforms_on_every_wiring(part: usize) {
    for (turn, &wiring) in Wiring::ALL.iter().enumerate() {
        let slowest = if wiring.can_read() { 140 } else { 190 };
        let khz = [270, slowest, 350][(part + turn) % 3];
        println!("{wiring} at {khz} kHz");
        conforms(&wired(Module::PARTS[part], wiring, khz));
    }
}

#[test]
fn pc1602wrf_fso() {
    conforms_on_every_wiring(0);
}

#[test]
fn pc2002lru_lso() {
    conforms_on_every_wiring(1);
}

#[test]
fn pc1602lrs_knh() {
    conforms_on_every_wiring(2);
}

#[test]
fn pc1601lru_awb() {
    conforms_on_every_wiring(3);
}

#[test]
fn pc1601lrs_hso() {
    conforms_on_every_wiring(4);
}

#[test]
fn two_controllers() {
    conforms(&wired("40x4".parse().unwrap(), Wiring::FourBit, 190));
}

#[test]
fn over_i2c_at_both_speeds_with_no_usb_host() {
    for khz in [100, 400] {
        let rig = Rig::new(Setup { wiring: Wiring::FourBitRw, vbus: false, ..Setup::default() }, &[]);
        rig.board().set_i2c_khz(khz);
        conformance::run(&mut rig.i2c(), || rig.glass());
        rig.assert_no_violation();
    }
}

#[test]
fn the_deepest_stack_leaves_16_kib_of_ram_free() {
    let rig = wired("40x4".parse().unwrap(), Wiring::EightBitRw, 270);
    conforms(&rig);
    let startup = "𝄞".repeat(160);
    let mut lcd = rig.i2c();
    lcd.batch(|lcd| {
        lcd.alert(Duration::from_millis(1), &startup)?;
        lcd.select_page("deep")?;
        lcd.marquee(0, Duration::from_secs(1), &startup)?;
        lcd.set_backlight(50)
    })
    .unwrap();
    lcd.probe().unwrap();
    lcd.scan().unwrap();
    lcd.factory_settings().unwrap();
    lcd.configure(&[Setting::Startup(startup.as_str().into())]).unwrap();
    lcd.save().unwrap();
    crate::serial::send(&rig, &[b"\xfe\x40", &[b'x'; 32][..], b"\xfe\x98\x80\xfe\xd1\x14\x04"].concat());
    lcd.reboot(RebootInto::Firmware).unwrap();
    rig.run_ms(300);
    assert_eq!(rig.board().boots(), 2);

    let peak = rig.board().state().peak_stack_bytes;
    // Past the test harness, which would hide it.
    writeln!(std::io::stderr(), "peak stack: {peak} of {STACK_BYTES} bytes").unwrap();
    // Several frames lie on the stack at once, so a figure below one frame means that nothing was measured.
    assert!((MAX_FRAME as u32..=STACK_BYTES).contains(&peak));
}
