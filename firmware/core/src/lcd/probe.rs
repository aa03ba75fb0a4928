//! Finds a bad data line, and times the oscillator.
//!
//! With a line stuck, instructions do not arrive as sent, so the test relies on none. It fills RAM with noise
//! and reads it back, one E pulse at a time: in any interface state, a good line then shows both levels and
//! differs from every other line at some point.

use lcdbridge_protocol::{Settings, reply::Probe};

use super::{
    driver::{BUSY_LIMIT_NS, Driver, Op, Supply},
    timing::{Timing, Work},
};
use crate::{
    bus::{Bus, Pulses, RECOVERY_NS, Register},
    clock::Clock,
    instruction::{BUSY, DDRAM_ADDRESS, FUNCTION_TWO_LINES, HOME},
    layout::DDRAM,
};

const INSTRUCTION: Register = Register { controller: 0, data: false };
const DATA: Register = Register { controller: 0, data: true };
/// The slowest oscillator that the test allows for, below any that has been reported.
const SLOWEST_KHZ: u16 = 100;
/// Enough pulses to fill DDRAM a nibble at a time.
const WRITES: usize = 2 * DDRAM + 2;
/// Only the last 64 reads are judged: on the first, a broken line still has the charge of the last write.
const READS: usize = 65;
/// Oscillator clocks in Return Home: 410 to 413, by the datasheet.
const HOME_CLOCKS: u32 = 411;

pub(super) fn run(bus: &mut impl Bus, clock: &mut impl Clock, settings: &Settings) -> Probe {
    let timing = Timing::at(SLOWEST_KHZ);
    let pulses = resync(bus, clock, settings);
    // As far as they get through, these bring the counter out of CGRAM, which is only five bits wide.
    for code in [HOME, DDRAM_ADDRESS] {
        let _ = bus.write(clock, INSTRUCTION, pulses, code);
        clock.delay_ns(timing.ns(Work::Home));
    }
    let mut noise: u32 = 1;
    for _ in 0..WRITES {
        noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let _ = bus.write(clock, DATA, Pulses::One, (noise >> 24) as u8);
        clock.delay_ns(timing.ns(Work::Data));
    }
    // Each data line has a word here, with a bit for its level at each read.
    let mut lines = [0_u64; 8];
    for _ in 0..READS {
        let levels = bus.read(clock, DATA, Pulses::One).0;
        (0..).zip(&mut lines).for_each(|(bit, line)| *line = *line << 1 | u64::from(levels >> bit & 1));
        clock.delay_ns(timing.ns(Work::Data));
    }

    let mut probe = judge(&lines, 4);
    // A bad upper line can leave the controller in 4-bit mode, where the lower ones say nothing.
    if settings.wiring.is_eight_bit() && is_clean(&probe) {
        probe = judge(&lines, 0);
    }
    if is_clean(&probe) {
        resync(bus, clock, settings);
        probe.oscillator_khz = time_home(bus, clock, pulses);
        probe.stuck_busy = probe.oscillator_khz.is_none();
    }
    probe
}

fn is_clean(probe: &Probe) -> bool {
    probe.answers && probe.stuck_low | probe.stuck_high | probe.shorted == 0
}

/// Judges the lines from DB`first` up.
fn judge(lines: &[u64; 8], first: usize) -> Probe {
    let mask = |test: &dyn Fn(usize) -> bool| {
        (first..8).filter(|&line| test(line)).fold(0, |mask, line| mask | 1 << line)
    };
    let moves = |line: usize| lines[line] != 0 && lines[line] != u64::MAX;
    let mut probe = Probe::default();
    probe.answers = mask(&moves) != 0;
    if probe.answers {
        probe.stuck_low = mask(&|line| lines[line] == 0);
        probe.stuck_high = mask(&|line| lines[line] == u64::MAX);
        // A line's partner may be one of the lower ones, which are not judged themselves.
        for line in (first..8).filter(|&line| moves(line)) {
            for other in (0..8).filter(|&other| other != line && lines[other] == lines[line]) {
                probe.shorted |= 1 << line | 1 << other;
            }
        }
    }
    probe
}

/// Resyncs by the clock alone, and returns how transfers are made from then on.
fn resync(bus: &mut impl Bus, clock: &mut impl Clock, settings: &Settings) -> Pulses {
    let now_ns = clock.now_ns();
    let mut driver = Driver::new(0, settings, now_ns);
    driver.abandon(now_ns, Supply::Steady);
    driver.give(Op::Resync { function: FUNCTION_TWO_LINES });
    while !driver.wants_op() {
        let wait_ns = driver.due_ns().saturating_sub(clock.now_ns());
        clock.delay_ns(wait_ns as u32);
        if driver.act(bus, clock).is_err() {
            break;
        }
    }
    clock.delay_ns(Timing::at(SLOWEST_KHZ).ns(Work::Home));
    driver.pulses()
}

/// The oscillator's frequency in kHz, from the time that Return Home takes. It is `None` if the busy flag never clears.
fn time_home(bus: &mut impl Bus, clock: &mut impl Clock, pulses: Pulses) -> Option<u16> {
    bus.write(clock, INSTRUCTION, pulses, HOME).ok()?;
    let start_ns = clock.now_ns();
    loop {
        clock.delay_ns(RECOVERY_NS);
        let busy = bus.read(clock, INSTRUCTION, pulses).0 & BUSY != 0;
        let ns = u32::try_from(clock.now_ns() - start_ns).ok().filter(|&ns| ns < BUSY_LIMIT_NS)?;
        if !busy {
            return Some(u16::try_from((HOME_CLOCKS * 1_000_000 + ns / 2) / ns.max(1)).unwrap_or(u16::MAX));
        }
    }
}
