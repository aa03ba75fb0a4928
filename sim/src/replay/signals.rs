//! Which channel of the recording is which pin of the module.

use std::{collections::HashMap, str::FromStr};

use super::{Error, header::Header};
use crate::Pins;

/// A message lists this many of the recording's channels.
const LISTED_CHANNELS: usize = 24;

/// What the recording says of a wire.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Low,
    High,
    /// `x` or `z`: it is unknown, or nothing drives it.
    Undriven,
}

/// A pin of the module.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Signal {
    Rs,
    Rw,
    E,
    E2,
    Data(u8),
}

impl Signal {
    fn all() -> impl Iterator<Item = Self> {
        [Self::Rs, Self::Rw, Self::E, Self::E2].into_iter().chain((0..8).map(Self::Data))
    }

    fn name(self) -> String {
        match self {
            Self::Rs => "rs".into(),
            Self::Rw => "rw".into(),
            Self::E => "e".into(),
            Self::E2 => "e2".into(),
            Self::Data(line) => format!("db{line}"),
        }
    }

    /// Whether a channel with this name is this pin. `D4` is not taken for `db4`, since it is what an analyser calls
    /// its fifth probe, whatever that is on.
    fn is_called(self, name: &str) -> bool {
        let name = simplified(name);
        name == self.name() || (self == Self::E && (name == "en" || name == "e1"))
    }

    /// Sets the pin. One that nothing drives is pulled high by the controller, except for E.
    pub fn set(self, pins: &mut Pins, level: Level) {
        let is_high = match level {
            Level::Low => false,
            Level::High => true,
            Level::Undriven => !matches!(self, Self::E | Self::E2),
        };
        match self {
            Self::Rs => pins.rs = is_high,
            Self::Rw => pins.rw = is_high,
            Self::E => pins.e = is_high,
            Self::E2 => pins.e2 = is_high,
            Self::Data(line) => pins.data = pins.data & !(1 << line) | u8::from(is_high) << line,
        }
    }
}

/// A name in small letters and without punctuation, so that `R/W` is `rw`.
fn simplified(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// A pin and the channel that recorded it, parsed from text such as `rs=D0`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Assignment {
    signal: Signal,
    channel: String,
}

impl FromStr for Assignment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parse = || {
            let (pin, channel) = text.split_once('=').filter(|(_, channel)| !channel.trim().is_empty())?;
            let signal = Signal::all().find(|signal| signal.is_called(pin))?;
            Some(Self { signal, channel: channel.trim().to_owned() })
        };
        parse().ok_or_else(|| {
            Error("use PIN=CHANNEL, such as rs=D0; the pins are rs, rw, e, e2 and db0 to db7".into())
        })
    }
}

/// One bit of a variable that is a pin.
#[derive(Clone, Copy)]
pub(super) struct Tap {
    pub bit: usize,
    pub signal: Signal,
}

/// The pins in each variable, by the variable's code. Every variable has an entry.
pub(super) struct Taps(HashMap<Vec<u8>, Vec<Tap>>);

impl Taps {
    pub fn of(&self, code: &[u8]) -> Option<&[Tap]> {
        self.0.get(code).map(Vec::as_slice)
    }

    fn has(&self, signal: Signal) -> bool {
        self.0.values().flatten().any(|tap| tap.signal == signal)
    }

    /// The data lines that were recorded, a bit each.
    pub fn data_lines(&self) -> u8 {
        (0..8).filter(|&line| self.has(Signal::Data(line))).map(|line| 1 << line).sum()
    }
}

struct Channel<'a> {
    name: &'a str,
    /// `scope.name`.
    full_name: String,
    code: &'a [u8],
    bit: usize,
}

impl Channel<'_> {
    /// A simulator may declare one wire under several names.
    fn is_same_wire(&self, other: &Self) -> bool {
        self.code == other.code && self.bit == other.bit
    }
}

/// Finds the pins among the channels: by `assignments`, or else by their names.
pub(super) fn connect(
    header: &Header,
    assignments: &[Assignment],
    controllers: usize,
) -> Result<Taps, Error> {
    let mut channels = Vec::new();
    for variable in &header.variables {
        for (bit, name) in variable.channels.iter().enumerate() {
            channels.push(Channel {
                name,
                full_name: format!("{}.{name}", variable.scope),
                code: &variable.code,
                bit,
            });
        }
    }
    let mut found: Vec<(Signal, &Channel<'_>)> = Vec::new();
    for Assignment { signal, channel: name } in assignments {
        let channel = find_assigned(&channels, *signal, name)?;
        found.retain(|(earlier, _)| earlier != signal);
        if let Some((other, _)) = found.iter().find(|(_, taken)| taken.is_same_wire(channel)) {
            let (first, second) = (other.name(), signal.name());
            return Err(Error(format!(
                "{first} and {second} are both given the channel {name:?}; give each its own"
            )));
        }
        found.push((*signal, channel));
    }
    for signal in Signal::all() {
        if found.iter().all(|(assigned, _)| *assigned != signal) {
            let is_free = |channel: &Channel<'_>| !found.iter().any(|(_, taken)| taken.is_same_wire(channel));
            let named = only_one(signal, channels.iter().filter(|c| signal.is_called(c.name) && is_free(c)))?;
            found.extend(named.map(|channel| (signal, channel)));
        }
    }

    let mut taps =
        Taps(header.variables.iter().map(|variable| (variable.code.clone(), Vec::new())).collect());
    for (signal, channel) in found {
        taps.0.entry(channel.code.to_vec()).or_default().push(Tap { bit: channel.bit, signal });
    }
    let is_needed = |signal: &Signal| match signal {
        Signal::Rw => false,
        Signal::E2 => controllers == 2,
        // DB0 to DB3 may all be missing, as on 4-bit wiring, but not just some of them.
        Signal::Data(..4) => taps.data_lines() & 0x0f != 0,
        Signal::Rs | Signal::E | Signal::Data(_) => true,
    };
    let missing: Vec<String> =
        Signal::all().filter(is_needed).filter(|&s| !taps.has(s)).map(Signal::name).collect();
    if let Some(first) = missing.first() {
        return Err(Error(format!(
            "no channel is named {}; {}\n  Say which channel each of these pins is, as in --signal {first}=D0.",
            missing.join(", "),
            list(&channels)
        )));
    }
    Ok(taps)
}

/// The channel that has exactly this name, or else the one whose name differs only in case and punctuation.
fn find_assigned<'a>(
    channels: &'a [Channel<'a>],
    signal: Signal,
    name: &str,
) -> Result<&'a Channel<'a>, Error> {
    for spell in [str::to_owned, simplified] {
        let wanted = spell(name);
        let is_it =
            |channel: &&Channel<'_>| spell(channel.name) == wanted || spell(&channel.full_name) == wanted;
        if let Some(channel) = only_one(signal, channels.iter().filter(is_it))? {
            return Ok(channel);
        }
    }
    Err(Error(format!("there is no channel {name:?} for {}; {}", signal.name(), list(channels))))
}

fn only_one<'a>(
    signal: Signal,
    mut candidates: impl Iterator<Item = &'a Channel<'a>>,
) -> Result<Option<&'a Channel<'a>>, Error> {
    let Some(first) = candidates.next() else { return Ok(None) };
    match candidates.find(|other| !other.is_same_wire(first)) {
        None => Ok(Some(first)),
        Some(second) => Err(Error(format!(
            "both {:?} and {:?} could be {pin}; choose one with --signal {pin}=CHANNEL",
            first.full_name,
            second.full_name,
            pin = signal.name()
        ))),
    }
}

fn list(channels: &[Channel<'_>]) -> String {
    let names: Vec<String> = channels.iter().take(LISTED_CHANNELS).map(|c| format!("{:?}", c.name)).collect();
    match channels.len() - names.len() {
        _ if names.is_empty() => "the recording has no channels".into(),
        0 => format!("the recording has {}", names.join(", ")),
        more => format!("the recording has {} and {more} more", names.join(", ")),
    }
}
