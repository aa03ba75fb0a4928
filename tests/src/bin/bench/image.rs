//! The workloads on the ARM image, in the emulator.

use std::fmt;
use std::num::NonZeroU32;
use std::time::Duration;

use lcdbridge::transport::Transport;
use lcdbridge::{Display, LcdBus, PinMap, Setting, Wiring};
use lcdbridge_sim::Expander;
use lcdbridge_tests::emulator::{Emulator, Rig, Setup};

use crate::workload::{Figures, Start, Workload};

/// The link to the bridge, and its bus to the LCD.
#[derive(Clone, Copy, PartialEq)]
pub enum Path {
    Usb(Wiring),
    /// From an I2C master at 100 kHz, to `4bit-rw` wiring.
    I2c,
    /// From USB, to a backpack on the second I2C block.
    Pcf8574,
}

/// What the bridge has done before the workload.
#[derive(Clone, Copy, PartialEq)]
pub enum History {
    /// As little as the workload allows: a full screen is the first after boot, and a digit follows that one.
    JustBooted,
    /// It has drawn three screens, so the driver has learnt the LCD's pace.
    Running,
}

impl fmt::Display for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::JustBooted => "first after boot",
            Self::Running => "later",
        })
    }
}

/// Without the busy flag the bridge allows for 190 kHz, so it is measured on such an LCD.
pub fn oscillator_khz(path: Path) -> u32 {
    if matches!(path, Path::Usb(wiring) if !wiring.can_read()) { 190 } else { 270 }
}

pub fn measure(path: Path, workload: Workload, history: History) -> Option<Figures> {
    let mut setup = Setup { module: workload.module(), wiring: Wiring::FourBitRw, ..Setup::default() };
    let mut settings = vec![Setting::RepairMs(Some(0))];
    match path {
        Path::Usb(wiring) => setup.wiring = wiring,
        Path::I2c => {}
        Path::Pcf8574 if workload == Workload::Full(40, 4) => return None,
        Path::Pcf8574 => {
            setup.expander = Some(Expander::pcf8574(0x27, PinMap::COMMON));
            settings.push(Setting::Bus(LcdBus::Pcf8574 { address: 0x27, pins: PinMap::COMMON }));
        }
    }
    let khz = NonZeroU32::new(oscillator_khz(path))?;
    let rig = Rig::with_lcd(setup, &settings, |lcd| lcd.with_oscillator_khz(khz));
    Some(match path {
        Path::I2c => run(&rig, &mut rig.i2c(), workload, history, |board| board.i2c_log().bytes_written),
        _ => run(&rig, &mut rig.usb(), workload, history, Emulator::usb_bytes_written),
    })
}

fn run<T: Transport>(
    rig: &Rig,
    lcd: &mut Display<T>,
    workload: Workload,
    history: History,
    bytes: fn(&Emulator) -> u64,
) -> Figures {
    let earlier_screens: &[usize] = match (history, workload) {
        (History::JustBooted, Workload::Full(..)) => &[],
        (History::JustBooted, _) => &[0],
        (History::Running, _) => &[2, 1, 0],
    };
    lcd.flush().unwrap();
    for &number in earlier_screens {
        lcd.print(workload.screen(number).concat()).and_then(|_| lcd.flush()).unwrap();
    }
    rig.run_ms(5);

    rig.board().take_first_pulse();
    let at = rig.board().now();
    let bytes_before = bytes(&rig.board());
    let start = Start::new(at, rig.board().lcd());
    let mut rows: Vec<_> = workload.screen(0).into_iter().map(|row| (row, at)).collect();
    let mut longest_still = Duration::ZERO;
    workload.draw(lcd, || {
        let board = &mut *rig.board();
        for ((seen, since), row) in rows.iter_mut().zip(board.lcd().glass().rows()) {
            longest_still = longest_still.max(board.now() - *since);
            if *seen != row {
                *seen = row;
                *since = board.now();
            }
        }
    });
    let board = &mut *rig.board();
    let returned = board.now();
    let bytes = Some(bytes(board) - bytes_before);
    board.run(Duration::from_millis(100));
    let figures = start.finish(workload, returned, board.lcd());
    let painting = board.take_first_pulse().map(|first| at + figures.to_glass - first);
    Figures { bytes, longest_still, painting, ..figures }
}
