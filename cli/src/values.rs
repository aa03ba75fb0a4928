//! The values that options take. An error says what would have been accepted; clap adds the value.

use std::{num::NonZeroU32, str::FromStr, time::Duration};

use clap::{
    ValueEnum,
    builder::{PossibleValue, PossibleValuesParser, TypedValueParser},
};
use lcdbridge::{Field, Position};
use lcdbridge_protocol::{MAX_COLUMNS, MAX_PRIORITY, PageName};

const MAX_SLEEP: Duration = Duration::from_secs(24 * 3600);

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Switch {
    On,
    Off,
}

/// Lets clap read, list and complete the values of one of the SDK's enums, by the names that the SDK gives them.
pub fn one_of<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    let spellings = move |value: T| {
        PossibleValue::new(name(value)).aliases((name(value) == "center").then_some("centre"))
    };
    PossibleValuesParser::new(all.iter().copied().map(spellings)).try_map(move |word| {
        let is_named = |&value: &T| spellings(value).get_name_and_aliases().any(|own| own == word);
        all.iter().copied().find(is_named).ok_or("it is none of the possible values")
    })
}

pub fn position(text: &str) -> Result<Position, &'static str> {
    let parse = || {
        let (row, column) = text.split_once(',')?;
        Some(Position::new(row.trim().parse().ok()?, column.trim().parse().ok()?))
    };
    parse().ok_or("use ROW,COL, such as 1,5; rows run from 0 to at most 3, and columns from 0 to at most 39")
}

pub fn page_name(text: &str) -> Result<String, String> {
    PageName::from(text).check().map(str::to_owned).map_err(|refusal| refusal.to_string())
}

pub fn priority(text: &str) -> Result<u8, &'static str> {
    text.parse().ok().filter(|&priority| priority <= MAX_PRIORITY).ok_or("use a whole number from 0 to 99")
}

pub fn field_width(text: &str) -> Result<Field, &'static str> {
    if text.eq_ignore_ascii_case("rest") {
        return Ok(Field::REST);
    }
    let width = text.parse().ok().filter(|&width: &u8| (1..=MAX_COLUMNS).contains(&width.into()));
    width.map(Field::new).ok_or("use a number of cells from 1 to 40, or rest")
}

/// A time that the bridge keeps, in whole milliseconds.
pub fn lifetime(text: &str) -> Result<Duration, &'static str> {
    let time = duration(text).ok().filter(|time| time.as_millis() > 0);
    time.ok_or("use a time from 1ms to 24h with its unit (ms, s, m or h), such as 5s")
}

pub fn level(text: &str) -> Result<u8, &'static str> {
    let number = text.strip_suffix('%').unwrap_or(text).parse().ok();
    number.filter(|&level| level <= 100).ok_or("use a whole number from 0 to 100")
}

pub fn backlight(text: &str) -> Result<u8, &'static str> {
    match text.to_ascii_lowercase().as_str() {
        "on" => Ok(100),
        "off" => Ok(0),
        _ => level(text).map_err(|_| "use on, off, or a whole number from 0 to 100"),
    }
}

pub fn hex_byte(text: &str) -> Result<u8, &'static str> {
    let digits = text.strip_prefix("0x").or(text.strip_prefix("0X")).unwrap_or(text);
    let is_hex = digits.len() <= 2 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    u8::from_str_radix(digits, 16).ok().filter(|_| is_hex).ok_or("use a byte in hex, from 00 to ff")
}

pub fn oscillator_khz(text: &str) -> Result<NonZeroU32, &'static str> {
    let khz = NonZeroU32::from_str(text).ok().filter(|khz| (10..=2_000).contains(&khz.get()));
    khz.ok_or("use a whole number of kHz from 10 to 2000; datasheets allow 190 to 350")
}

pub fn number(text: &str) -> Result<f64, &'static str> {
    let text = text.trim();
    let number = text.strip_suffix('%').unwrap_or(text).trim_end().replace('\u{2212}', "-").parse().ok();
    number.filter(|number: &f64| number.is_finite()).ok_or("use a number such as 42 or 0.5, with no comma")
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    const UNITS: [(&str, f64); 6] =
        [("us", 1e3), ("µs", 1e3), ("ms", 1e6), ("s", 1e9), ("m", 6e10), ("h", 3.6e12)];
    let nanoseconds =
        UNITS.iter().find_map(|(unit, ns)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * ns));
    nanoseconds
        .filter(|ns| (0.0..=MAX_SLEEP.as_nanos() as f64).contains(ns))
        .map(|ns| Duration::from_nanos(ns.round() as u64))
        .ok_or("use a number and a unit (us, ms, s, m or h), such as 250ms or 1.5s, up to 24h")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_duration_needs_a_unit_and_a_bound() {
        assert_eq!(duration("250ms"), Ok(Duration::from_millis(250)));
        assert_eq!(duration("0.3s"), Ok(Duration::from_millis(300)));
        assert_eq!(duration("2m"), Ok(Duration::from_secs(120)));
        for bad in ["5", "ms", "-1s", "25h", "NaNs", "infs", "1,5s"] {
            assert!(duration(bad).is_err(), "{bad}");
        }
    }
}
