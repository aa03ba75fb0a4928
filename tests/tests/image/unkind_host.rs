//! A USB host that abandons transfers, resets, suspends and resumes whenever it likes.

use std::time::Duration;

use fastrand::Rng;
use lcdbridge::Setting;
use lcdbridge_protocol::Command;
use lcdbridge_tests::emulator::{ControlTransfer, Rig, UsbError, VENDOR_OUT, setup_packet};

use crate::{framed, rig};

/// A control request, with the data that goes out with it.
type Request = ([u8; 8], &'static [u8]);

const SET_ADDRESS: u8 = 5;
const SET_CONFIGURATION: u8 = 9;

/// Requests that change nothing which a test could notice. They have no data, or data out, or one or two packets
/// of data in, and the last two are refused.
fn harmless_requests() -> [Request; 8] {
    [
        (setup_packet(0x21, 0x22, 0, 1, 0), &[]),
        (setup_packet(0x21, 0x22, 3, 1, 0), &[]),
        (setup_packet(0x21, 0x20, 0, 1, 7), &[0x00, 0x4b, 0, 0, 0, 0, 8]),
        (setup_packet(0x80, 6, 0x0100, 0, 64), &[]),
        (setup_packet(0x80, 6, 0x0200, 0, 255), &[]),
        (setup_packet(0x80, 6, 0x0303, 0, 255), &[]),
        (setup_packet(0x80, 6, 0x0600, 0, 10), &[]),
        (setup_packet(0x40, 99, 0, 0, 3), b"odd"),
    ]
}

/// Begins `request`, moves at most `packets` more packets, and gives the bridge time to prepare the next.
fn abandon(rig: &Rig, (setup, data): Request, packets: usize) {
    let board = &mut *rig.board();
    let mut transfer = board.usb_begin_control(setup, data).unwrap();
    (0..packets).for_each(|_| _ = board.usb_continue_control(&mut transfer));
    board.run(Duration::from_millis(1));
}

#[track_caller]
fn assert_prints(rig: &Rig, text: &str) {
    let mut lcd = rig.usb();
    lcd.print(text).and_then(|_| lcd.flush()).unwrap();
    assert_eq!(rig.glass().text(), text);
}

/// macOS does this when a serial port closes.
#[test]
fn any_request_can_follow_one_that_was_abandoned_at_any_stage() {
    let rig = rig(&[]);
    rig.board().usb_enumerate().unwrap();
    let answer = |(setup, data): Request| rig.board().usb_control(setup, data);
    let refusals = harmless_requests().map(|request| answer(request).err());
    assert_eq!(refusals, [None, None, None, None, None, None, Some(UsbError::Stall), Some(UsbError::Stall)]);
    for next in harmless_requests() {
        let expected = answer(next);
        for (first, packets) in harmless_requests().into_iter().flat_map(|r| [(r, 0), (r, 1), (r, 2)]) {
            abandon(&rig, first, packets);
            assert_eq!(answer(next), expected, "{next:02x?} after {packets} packets of {first:02x?}");
        }
    }
}

#[test]
fn a_bus_reset_inside_a_control_transfer_is_survived() {
    let rig = rig(&[]);
    rig.board().usb_enumerate().unwrap();
    for (number, request) in harmless_requests().into_iter().enumerate() {
        for packets in 0..2 {
            abandon(&rig, request, packets);
            rig.board().usb_enumerate().unwrap();
            assert_prints(&rig, &format!("{number} {packets}"));
        }
    }
}

#[test]
fn an_address_whose_request_was_abandoned_is_not_taken() {
    let rig = rig(&[]);
    rig.board().usb_reset().unwrap();
    abandon(&rig, (setup_packet(0, SET_ADDRESS, 9, 0, 0), &[]), 0);
    rig.board().usb_control(setup_packet(0, SET_ADDRESS, 1, 0, 0), &[]).unwrap();
    rig.board().usb_control(setup_packet(0, SET_CONFIGURATION, 1, 0, 0), &[]).unwrap();
    assert_prints(&rig, "at 1");
}

#[test]
fn a_host_may_end_a_read_before_it_has_all_the_data() {
    let rig = rig(&[]);
    let board = &mut *rig.board();
    board.usb_enumerate().unwrap();
    let mut transfer = board.usb_begin_control(setup_packet(0x80, 6, 0x0200, 0, 255), &[]).unwrap();
    board.usb_continue_control(&mut transfer).unwrap();
    transfer.skip_to_status();
    board.usb_continue_control(&mut transfer).unwrap();
    assert!(transfer.is_done());
}

#[test]
fn after_ten_thousand_random_events_the_bridge_enumerates_answers_and_has_its_backlight_right() {
    // Large records fill a sector in a few saves, so that many saves erase.
    let startup: &str = "x".repeat(690).leak();
    let rig = rig(&[Setting::RepairMs(Some(0)), Setting::Startup(startup.into())]);
    let mut host = UnkindHost::new(rig.clone(), 11);
    let mut round = 0;
    while host.events < 10_000 {
        round += 1;
        if round % 4 == 0 {
            host.start_a_save(round);
        }
        for _ in 0..host.rng.u32(1..100) {
            host.misbehave();
        }
        host.check(round);
    }
    assert!(host.events_in_flash_writes > 300, "{} events", host.events_in_flash_writes);
    assert!(rig.board().state().flash_erases >= 5);
    assert_eq!(rig.board().boots(), 1);
    rig.assert_no_violation();
}

/// What the host can tell of the device's state, by the rules of USB 2.0, 9.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Device {
    Default,
    Addressed,
    Configured,
    /// It has an address, but a SET_CONFIGURATION was abandoned, which may or may not have taken effect.
    MaybeConfigured,
    /// A request came while the CPU was stopped for a flash write. The controller may have answered it with a
    /// packet that was meant for an abandoned one, so only a reset makes the state known again.
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bus {
    Awake,
    Suspended,
}

/// A transfer under way, and what must come of it.
struct Pending {
    transfer: ControlTransfer,
    answer: Result<Vec<u8>, UsbError>,
    device_after: Device,
}

struct UnkindHost {
    rig: Rig,
    rng: Rng,
    /// The answers that a kind host got.
    answers: Vec<(Request, Result<Vec<u8>, UsbError>)>,
    device: Device,
    bus: Bus,
    pending: Option<Pending>,
    /// Until when a save may keep the CPU stopped.
    saving_until: Duration,
    /// Abandoned transfers, resets, suspends and resumes so far.
    events: u32,
    events_in_flash_writes: u32,
}

impl UnkindHost {
    fn new(rig: Rig, seed: u64) -> Self {
        rig.board().usb_enumerate().unwrap();
        let answer = |request: Request| (request, rig.board().usb_control(request.0, request.1));
        Self {
            answers: harmless_requests().map(answer).into(),
            rig,
            rng: Rng::with_seed(seed),
            device: Device::Configured,
            bus: Bus::Awake,
            pending: None,
            saving_until: Duration::ZERO,
            events: 0,
            events_in_flash_writes: 0,
        }
    }

    fn start_a_save(&mut self, round: u32) {
        let board = &mut *self.rig.board();
        let change = Command::Configure([Setting::Contrast((round % 97) as u8)].into());
        board.usb_write(VENDOR_OUT, 64, &[framed(0, &change), framed(0, &Command::Save)].concat()).unwrap();
        // The bridge begins after 30 ms, and an erase takes 400.
        board.run(Duration::from_millis(self.rng.u64(20..45)));
        self.saving_until = board.now() + Duration::from_millis(500);
    }

    /// Does one thing, and waits for anything between no time and several frames.
    fn misbehave(&mut self) {
        match (self.bus, self.rng.u8(0..10)) {
            (_, 0) => self.reset(),
            (Bus::Suspended, _) => self.resume(),
            (Bus::Awake, 1) => self.suspend(),
            (Bus::Awake, 2..6) if self.pending.is_some() => self.continue_request(),
            (Bus::Awake, _) => self.begin_request(),
        }
        let limit_us = [1, 30, 300, 8000][self.rng.usize(0..4)];
        self.rig.board().run(Duration::from_micros(self.rng.u64(0..limit_us)));
    }

    fn count_event(&mut self) {
        self.events += 1;
        if self.is_saving() {
            self.events_in_flash_writes += u32::from(self.rig.board().state().flash_busy);
        }
    }

    fn is_saving(&self) -> bool {
        self.rig.board().now() < self.saving_until
    }

    fn reset(&mut self) {
        self.count_event();
        self.rig.board().usb_reset().unwrap();
        self.pending = None;
        self.device = Device::Default;
        self.bus = Bus::Awake;
    }

    fn suspend(&mut self) {
        self.count_event();
        self.rig.board().usb_suspend();
        self.bus = Bus::Suspended;
    }

    fn resume(&mut self) {
        self.count_event();
        self.rig.board().usb_resume();
        self.bus = Bus::Awake;
    }

    fn begin_request(&mut self) {
        if self.pending.take().is_some() {
            self.count_event();
        }
        let ((setup, data), answer, device_after) = match (self.device, self.rng.u8(0..3)) {
            (Device::Default, 0 | 1) => {
                let address = self.rng.u16(1..128);
                ((setup_packet(0, SET_ADDRESS, address, 0, 0), &[][..]), Ok(Vec::new()), Device::Addressed)
            }
            (Device::Addressed | Device::MaybeConfigured, 0 | 1) => {
                self.device = Device::MaybeConfigured;
                ((setup_packet(0, SET_CONFIGURATION, 1, 0, 0), &[][..]), Ok(Vec::new()), Device::Configured)
            }
            (device, _) => {
                let (request, answer) = self.answers[self.rng.usize(..self.answers.len())].clone();
                (request, answer, device)
            }
        };
        if self.is_saving() {
            self.device = Device::Unknown;
        }
        match self.rig.board().usb_begin_control(setup, data) {
            Ok(transfer) => self.pending = Some(Pending { transfer, answer, device_after }),
            Err(error) => assert_eq!(self.device, Device::Unknown, "{setup:02x?} got {error:?}"),
        }
    }

    fn continue_request(&mut self) {
        let Some(mut pending) = self.pending.take() else { return };
        // To wait for a packet would be to sit out the flash write, so that is rare.
        if self.is_saving() && self.rng.u8(0..10) > 0 {
            return self.pending = Some(pending);
        }
        let answer = match self.rig.board().usb_continue_control(&mut pending.transfer) {
            Ok(()) if !pending.transfer.is_done() => return self.pending = Some(pending),
            outcome => outcome.map(|()| pending.transfer.received),
        };
        if self.device != Device::Unknown {
            assert_eq!(answer, pending.answer, "after {} events", self.events);
            self.device = pending.device_after;
        }
    }

    /// Judges the backlight as the events have left it, and then has the bridge print, with no more resets than
    /// the host's knowledge calls for.
    fn check(&mut self, round: u32) {
        let until_saved = self.saving_until.saturating_sub(self.rig.board().now());
        self.rig.board().run(until_saved + Duration::from_millis(10));
        let is_lit = self.rig.glass().light().backlight > 0;
        match (self.bus, self.device) {
            (Bus::Suspended, _) | (_, Device::Default | Device::Addressed) => {
                assert!(!is_lit, "round {round}")
            }
            (Bus::Awake, Device::Configured) => assert!(is_lit, "round {round}"),
            (Bus::Awake, Device::MaybeConfigured | Device::Unknown) => {}
        }

        self.pending = None;
        if self.device == Device::Unknown {
            self.reset();
        } else if self.bus == Bus::Suspended {
            self.resume();
        }
        if self.device == Device::Default {
            self.rig.board().usb_control(setup_packet(0, SET_ADDRESS, 1, 0, 0), &[]).unwrap();
        }
        if self.device != Device::Configured {
            self.rig.board().usb_control(setup_packet(0, SET_CONFIGURATION, 1, 0, 0), &[]).unwrap();
        }
        self.device = Device::Configured;
        assert_prints(&self.rig, &format!("round {round}"));
        assert!(self.rig.glass().light().backlight > 0, "round {round}");
    }
}
