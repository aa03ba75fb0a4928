//! What the datasheets say of each module. The driver has its own figures and must not share these.

use lcdbridge_protocol::{Module, Rom};

/// The least times that a controller's bus allows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct BusTiming {
    pub cycle_ns: u64,
    pub high_ns: u64,
    pub low_ns: u64,
    pub address_setup_ns: u64,
    pub address_setup_4bit_ns: u64,
    pub data_setup_ns: u64,
    pub read_delay_ns: u64,
}

/// RS, R/W and written data stay this long after E falls, on every module.
pub(crate) const HOLD_NS: u64 = 10;
/// The controller keeps driving the data lines this long after a read's E falls.
pub(crate) const READ_HOLD_NS: u64 = 20;
/// The supply must have been up this long before the first pulse.
pub(crate) const POWER_ON_NS: u64 = 50_000_000;

/// How long an operation keeps the controller busy, counted from the fall of E.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Duration {
    /// Until the busy flag clears.
    pub flag_ns: u64,
    /// Until the next operation may come.
    pub total_ns: u64,
}

/// Execution times at one oscillator frequency.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Execution {
    pub instruction: Duration,
    pub data: Duration,
    pub home: Duration,
    /// How long after the start of any of them the status may first be read.
    pub status_delay_ns: u64,
}

/// The colour of the glass and its backlight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tint {
    White,
    YellowGreen,
    Grey,
}

/// Which controller, line and place in that line a cell of the glass is wired to.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tap {
    pub controller: usize,
    pub line: usize,
    pub place: usize,
}

/// One module: its glass and its controller.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Panel {
    pub columns: usize,
    pub rows: usize,
    /// One row of glass made of two 8-character lines.
    pub split: bool,
    pub rom: Rom,
    pub tint: Tint,
    pub bus: BusTiming,
    pub nominal_khz: u32,
    instruction_ns: u64,
    /// The time of a data transfer, with the datasheet's tADD, in which the address counter moves after the busy flag
    /// has cleared.
    data_ns: u64,
    home_ns: u64,
    /// A KS0066U is not ready until half a clock after its busy flag clears.
    early_flag: bool,
    status_delay_ns: u64,
}

/// A module known only by its size: for each figure, the stricter of HD44780U and KS0066U at 5 V.
const GENERIC: Panel = Panel {
    columns: 16,
    rows: 2,
    split: false,
    rom: Rom::A00,
    tint: Tint::YellowGreen,
    bus: BusTiming {
        cycle_ns: 500,
        high_ns: 230,
        low_ns: 230,
        address_setup_ns: 40,
        address_setup_4bit_ns: 40,
        data_setup_ns: 80,
        read_delay_ns: 160,
    },
    nominal_khz: 270,
    instruction_ns: 39_000,
    data_ns: 43_000,
    home_ns: 1_530_000,
    early_flag: true,
    status_delay_ns: 0,
};

const KS0066U: Panel = Panel { bus: BusTiming { read_delay_ns: 120, ..GENERIC.bus }, ..GENERIC };

const PC1602LRS_KNH: Panel = Panel {
    rom: Rom::T0,
    tint: Tint::Grey,
    bus: BusTiming {
        cycle_ns: 500,
        high_ns: 300,
        low_ns: 0,
        address_setup_ns: 60,
        address_setup_4bit_ns: 100,
        data_setup_ns: 100,
        read_delay_ns: 190,
    },
    nominal_khz: 250,
    instruction_ns: 40_000,
    data_ns: 40_000 + half_clocks_ns(3, 250),
    home_ns: 1_640_000,
    early_flag: false,
    ..GENERIC
};

const PC1601LRS_HSO: Panel = Panel {
    rows: 1,
    split: true,
    tint: Tint::Grey,
    bus: BusTiming { low_ns: 0, ..GENERIC.bus },
    instruction_ns: 37_000,
    home_ns: 1_520_000,
    early_flag: false,
    ..GENERIC
};

const PC1601LRU_AWB: Panel = Panel {
    rom: Rom::B0,
    tint: Tint::YellowGreen,
    bus: BusTiming {
        cycle_ns: 1200,
        high_ns: 140,
        low_ns: 0,
        address_setup_ns: 0,
        address_setup_4bit_ns: 0,
        data_setup_ns: 40,
        read_delay_ns: 100,
    },
    data_ns: 37_000 + half_clocks_ns(3, 270),
    // The module's sheet refers to the ST7066U's, whose editions from 2.1 on ask for this.
    status_delay_ns: 80_000,
    ..PC1601LRS_HSO
};

const fn half_clocks_ns(half_clocks: u64, oscillator_khz: u64) -> u64 {
    half_clocks * 500_000 / oscillator_khz
}

impl Panel {
    /// The figures of `module`. Only its name is used, so that a mistake in the protocol crate's sizes or ROMs shows in
    /// tests.
    pub fn of(module: Module) -> Self {
        let name = module.to_string();
        match name.as_str() {
            "PC1602WRF-FSO" => Self { tint: Tint::White, ..KS0066U },
            "PC2002LRU-LSO" => Self { columns: 20, ..KS0066U },
            "PC1602LRS-KNH" => PC1602LRS_KNH,
            "PC1601LRU-AWB" => PC1601LRU_AWB,
            "PC1601LRS-HSO" => PC1601LRS_HSO,
            size => {
                let mut numbers = size.split(['x', '-']).map_while(|number| number.parse().ok());
                let (columns, rows) = numbers.next().zip(numbers.next()).expect("a part number or a size");
                Self { columns, rows, split: size == "16x1", ..GENERIC }
            }
        }
    }

    pub fn controllers(&self) -> usize {
        (self.columns * self.rows).div_ceil(80)
    }

    /// Only glass that is a single line can have cells eleven dots tall.
    pub fn is_single_line(&self) -> bool {
        self.rows == 1 && !self.split
    }

    pub fn tap(&self, row: usize, column: usize) -> Tap {
        if self.split {
            Tap { controller: 0, line: column / 8, place: column % 8 }
        } else if self.controllers() == 2 {
            Tap { controller: row / 2, line: row % 2, place: column }
        } else {
            // The lower two rows of a four-row glass continue the upper two.
            Tap { controller: 0, line: row % 2, place: row / 2 * self.columns + column }
        }
    }

    pub fn execution(&self, oscillator_khz: u32) -> Execution {
        let khz = u64::from(oscillator_khz);
        let duration = |nominal_ns: u64, half_clocks_after_flag| {
            let total_ns = nominal_ns * u64::from(self.nominal_khz) / khz;
            Duration { flag_ns: total_ns - half_clocks_ns(half_clocks_after_flag, khz), total_ns }
        };
        let lag = u64::from(self.early_flag);
        Execution {
            instruction: duration(self.instruction_ns, lag),
            data: duration(self.data_ns, 3),
            home: duration(self.home_ns, lag),
            status_delay_ns: self.status_delay_ns,
        }
    }
}
