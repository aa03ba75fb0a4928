//! Faults to inject, and their names in scripts.

use std::fmt;
use std::str::FromStr;

/// Something that goes wrong with the module, its wires or the link.
///
/// A fault parses from the words that a script uses; [`Fault::SYNTAX`] lists them.
///
/// ```
/// use lcdbridge_sim::Fault;
///
/// assert_eq!("lost-pulse after 3".parse(), Ok(Fault::LostPulse.after_pulses(3)));
/// assert_eq!("flip-ddram 45 01".parse(), Ok(Fault::FlipDdram { address: 0x45, mask: 0x01 }));
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// One pulse too many on E, with the other pins as they were for the last one.
    StrayPulse,
    /// The controller misses the next pulse on E.
    LostPulse,
    /// The controller executes an instruction that nobody sent.
    Instruction(u8),
    /// Bits of a DDRAM cell flip.
    FlipDdram {
        /// The cell's address.
        address: u8,
        /// The bits that flip.
        mask: u8,
    },
    /// Bits of a CGRAM row flip.
    FlipCgram {
        /// The row's address, 00 to 3F.
        address: u8,
        /// The bits that flip.
        mask: u8,
    },
    /// The module alone loses power for a moment, and resets itself.
    PowerLoss,
    /// The supply dips, and the module comes back without a reset: memory, modes and nibble phase are
    /// random.
    Brownout {
        /// Chooses the state.
        seed: u64,
    },
    /// The module is unplugged until [`Mend`](Self::Mend). The data lines read high.
    Absent,
    /// A data line is tied to ground until [`Mend`](Self::Mend).
    StuckLow {
        /// 0 to 7, for DB0 to DB7.
        line: u8,
    },
    /// A data line is tied to the supply until [`Mend`](Self::Mend).
    StuckHigh {
        /// 0 to 7, for DB0 to DB7.
        line: u8,
    },
    /// A data line is broken until [`Mend`](Self::Mend). The module sees it high, and the driver
    /// reads the level that it last drove.
    Open {
        /// 0 to 7, for DB0 to DB7.
        line: u8,
    },
    /// Two data lines touch until [`Mend`](Self::Mend). If either is low, both are.
    Short {
        /// 0 to 7, for DB0 to DB7.
        lines: [u8; 2],
    },
    /// The busy flag reads 1 until [`Mend`](Self::Mend), though the controller works.
    StuckBusy,
    /// Ends every lasting fault, and plugs an absent module in.
    Mend,
    /// A fault of the link to the bridge or the expander.
    Link(LinkFault),
    /// A fault of the module that waits; see [`after_pulses`](Self::after_pulses).
    After {
        /// How many pulses pass first.
        pulses: u32,
        /// What happens then.
        fault: Box<Fault>,
    },
    /// A fault that hits the lower controller of a 40x4 rather than the upper.
    SecondController(Box<Fault>),
}

/// A fault of the bytes on a link. `after` counts the bytes, in either direction, that pass first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are explained above and with their variants")]
pub enum LinkFault {
    /// A byte is lost.
    Drop { after: u32 },
    /// A byte arrives twice.
    Repeat { after: u32 },
    /// The rest of a transfer is lost.
    Cut { after: u32 },
    /// The bits of `mask` flip in one byte.
    Corrupt { after: u32, mask: u8 },
    /// Until [`Fault::Mend`], each transfer has this chance of one of the four faults above.
    Noise { percent: u8, seed: u64 },
}

impl Fault {
    /// The words that parse as faults, one form a line, for a program's help.
    pub const SYNTAX: &str = "\
stray-pulse              one pulse too many on E
lost-pulse               the LCD misses the next pulse on E
instruction HH           the LCD executes an instruction that nobody sent
flip-ddram HH [MASK]     bits flip at a DDRAM address (hex; the mask defaults to 01)
flip-cgram HH [MASK]     bits flip at a CGRAM address
power-loss               the LCD alone loses power for a moment
brownout [SEED]          the LCD restarts in a random state
absent                   the LCD is unplugged, until `mend`
stuck-low LINE           a data line (db0 to db7) is tied low, until `mend`
stuck-high LINE          a data line is tied high, until `mend`
open LINE                a data line is broken, until `mend`
short LINE LINE          two data lines touch, until `mend`
stuck-busy               the busy flag never clears, until `mend`
drop-byte                the link loses a byte
repeat-byte              the link repeats a byte
corrupt-byte [MASK]      the link flips bits of a byte
cut                      the link loses the rest of a transfer
noise PERCENT [SEED]     that share of the link's transfers is damaged, until `mend`
mend                     lasting faults end
FAULT after N            it waits for N pulses on E, or N bytes on the link
FAULT on e2              it hits the lower controller of a 40x4";

    /// Delays a fault of the module until `pulses` more pulses on E have passed and the next is about
    /// to rise. This reaches any phase of a transfer.
    #[must_use]
    pub fn after_pulses(self, pulses: u32) -> Self {
        Self::After { pulses, fault: Box::new(self) }
    }
}

impl From<LinkFault> for Fault {
    fn from(fault: LinkFault) -> Self {
        Self::Link(fault)
    }
}

/// Why some words are not a [`Fault`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParseFaultError(String);

impl fmt::Display for ParseFaultError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ParseFaultError {}

fn expected(what: &str, word: &str) -> ParseFaultError {
    ParseFaultError(format!("expected {what}, found {word:?}"))
}

fn hex(word: &str, what: &str, valid: impl Fn(u8) -> bool) -> Result<u8, ParseFaultError> {
    let digits = word.strip_prefix("0x").unwrap_or(word);
    u8::from_str_radix(digits, 16).ok().filter(|&byte| valid(byte)).ok_or_else(|| expected(what, word))
}

fn mask(word: Option<&&str>) -> Result<u8, ParseFaultError> {
    word.map_or(Ok(1), |word| hex(word, "a mask from 01 to ff", |mask| mask != 0))
}

fn seed(word: Option<&&str>) -> Result<u64, ParseFaultError> {
    word.map_or(Ok(0), |word| word.parse().map_err(|_| expected("a whole number as the seed", word)))
}

fn line(word: &str) -> Result<u8, ParseFaultError> {
    let number = word.to_ascii_lowercase().trim_start_matches("db").parse().ok();
    number.filter(|&line| line < 8).ok_or_else(|| expected("a data line from db0 to db7", word))
}

/// Parses a fault whose `after N` and `on e2` have been cut off. A fault of the link gets N as `after`.
fn parse_plain(words: &[&str], after: u32) -> Result<Fault, ParseFaultError> {
    Ok(match words {
        ["stray-pulse"] => Fault::StrayPulse,
        ["lost-pulse"] => Fault::LostPulse,
        ["instruction", byte] => Fault::Instruction(hex(byte, "an instruction from 00 to ff", |_| true)?),
        ["flip-ddram", address, rest @ ..] if rest.len() < 2 => Fault::FlipDdram {
            address: hex(address, "a DDRAM address from 00 to 67", |address| address <= 0x67)?,
            mask: mask(rest.first())?,
        },
        ["flip-cgram", address, rest @ ..] if rest.len() < 2 => Fault::FlipCgram {
            address: hex(address, "a CGRAM address from 00 to 3f", |address| address <= 0x3f)?,
            mask: mask(rest.first())?,
        },
        ["power-loss"] => Fault::PowerLoss,
        ["brownout", rest @ ..] if rest.len() < 2 => Fault::Brownout { seed: seed(rest.first())? },
        ["absent"] => Fault::Absent,
        ["stuck-low", word] => Fault::StuckLow { line: line(word)? },
        ["stuck-high", word] => Fault::StuckHigh { line: line(word)? },
        ["open", word] => Fault::Open { line: line(word)? },
        ["short", a, b] if line(a)? == line(b)? => return Err(expected("a second, different line", b)),
        ["short", a, b] => Fault::Short { lines: [line(a)?, line(b)?] },
        ["stuck-busy"] => Fault::StuckBusy,
        ["mend"] => Fault::Mend,
        ["drop-byte"] => LinkFault::Drop { after }.into(),
        ["repeat-byte"] => LinkFault::Repeat { after }.into(),
        ["cut"] => LinkFault::Cut { after }.into(),
        ["corrupt-byte", rest @ ..] if rest.len() < 2 => {
            LinkFault::Corrupt { after, mask: mask(rest.first())? }.into()
        }
        ["noise", share, rest @ ..] if rest.len() < 2 => {
            let percent = share.trim_end_matches('%').parse().ok().filter(|&percent| percent <= 100);
            let percent = percent.ok_or_else(|| expected("a percentage from 0 to 100", share))?;
            LinkFault::Noise { percent, seed: seed(rest.first())? }.into()
        }
        _ => return Err(unknown(words)),
    })
}

/// The error for words that are no fault. It gives the right form if the first word is a fault's name.
fn unknown(words: &[&str]) -> ParseFaultError {
    let forms = || Fault::SYNTAX.lines().filter_map(|line| line.split("  ").next());
    let name = |form: &'static str| form.split(' ').next().filter(|&name| name != "FAULT");
    let what = match forms().find(|form| name(form).is_some_and(|name| words.first() == Some(&name))) {
        Some(form) => format!("`{form}`"),
        None => format!("a fault ({})", forms().filter_map(name).collect::<Vec<_>>().join(", ")),
    };
    expected(&what, &words.join(" "))
}

impl FromStr for Fault {
    type Err = ParseFaultError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let words: Vec<&str> = text.split_whitespace().collect();
        let mut words = words.as_slice();
        let mut after = None;
        let mut is_on_e2 = false;
        // `on e2` and `after N` may end the text in either order.
        loop {
            words = match words {
                [rest @ .., "on", "e2"] if !is_on_e2 => {
                    is_on_e2 = true;
                    rest
                }
                [rest @ .., "after", count] if after.is_none() => {
                    let what = format!("a count from 0 to {} after `after`", u32::MAX);
                    after = Some(count.parse().map_err(|_| expected(&what, count))?);
                    rest
                }
                _ => break,
            };
        }
        match (parse_plain(words, after.unwrap_or(0))?, after) {
            (Self::Link(_), _) if is_on_e2 => Err(expected("a fault of the LCD before `on e2`", words[0])),
            (Self::Link(LinkFault::Noise { .. }), Some(_)) => Err(expected("`noise` without `after`", text)),
            (fault @ Self::Link(_), _) => Ok(fault),
            (fault, after) => {
                let fault = after.into_iter().fold(fault, Self::after_pulses);
                Ok(if is_on_e2 { Self::SecondController(Box::new(fault)) } else { fault })
            }
        }
    }
}
