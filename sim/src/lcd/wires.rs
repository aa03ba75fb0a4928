//! What lies between the driver and the module: a level shifter, and wires that may be faulty.

/// The state of the level shifter on the data lines.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Shifter {
    /// There is none: the driver's pins are on the module's.
    #[default]
    Absent,
    /// It drives the module's data lines.
    ToLcd,
    /// It drives the driver's data pins.
    FromLcd,
}

/// What a driver does with its pins at one moment.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Pins {
    /// Register select: high for data, low for instructions and status.
    pub rs: bool,
    /// High to read.
    pub rw: bool,
    /// Enable.
    pub e: bool,
    /// Enable of a 40x4's second controller.
    pub e2: bool,
    /// Levels for DB0 (bit 0) to DB7.
    pub data: u8,
    /// Which of the data pins are outputs. The rest are pulled high.
    pub outputs: u8,
    /// The direction of the level shifter.
    pub shifter: Shifter,
}

/// The state of the eight data lines. Each field has a bit for each line.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Wires {
    /// Those that the wiring connects.
    pub wired: u8,
    pub open: u8,
    pub stuck_low: u8,
    pub stuck_high: u8,
    /// For each line, the others that it touches.
    pub shorts: [u8; 8],
    /// What the driver last put out. Its end of a broken line keeps that charge.
    pub charge: u8,
}

impl Wires {
    pub fn are_sound(&self) -> bool {
        self.open | self.stuck_low | self.stuck_high == 0 && self.shorts == [0; 8]
    }

    /// Those of the module's data lines that are driven from the driver's side.
    pub fn driven(&self, pins: &Pins) -> u8 {
        let lines = match pins.shifter {
            Shifter::Absent => pins.outputs,
            Shifter::ToLcd => 0xff,
            Shifter::FromLcd => 0,
        };
        lines & self.wired & !self.open
    }

    /// The levels at the module's end. `answer` has a clear bit for each line that the module itself pulls low.
    pub fn at_module(&self, pins: &Pins, answer: u8) -> u8 {
        let mut levels = (pins.data | !pins.outputs | !self.driven(pins)) & answer;
        if self.shorts != [0; 8] {
            // A low output wins against a high one.
            let low_lines = (0..8).filter(|line| levels >> line & 1 == 0);
            levels &= !low_lines.fold(0, |touched, line| touched | self.shorts[line]);
        }
        levels & !self.stuck_low | self.stuck_high
    }

    /// What the driver's pins read when the module's have `levels`.
    pub fn at_driver(&self, pins: &Pins, levels: u8) -> u8 {
        let own = pins.data | !pins.outputs;
        if pins.shifter == Shifter::ToLcd {
            return own;
        }
        let far = levels & !self.open | self.charge & self.open;
        far & self.wired | own & !self.wired
    }
}
