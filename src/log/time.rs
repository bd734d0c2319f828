//! Time stamps, held as whole nanoseconds so that no digit is lost.

use std::ops::{Range, RangeInclusive};

use jiff::SignedDuration;
use jiff::civil::{Date, date};
use strum::VariantArray;

pub const NS_PER_S: i64 = 1_000_000_000;

const EPOCH: Date = date(1970, 1, 1);

/// Nanoseconds since 1970 fit an `i64` in these years, with room to spare.
const YEARS: RangeInclusive<i64> = 1700..=2200;

/// These nanoseconds since 1970 are the years from 2001 to 2096.
const LIKELY_DATES_NS: Range<f64> = 1e18..4e18;

/// Below this, a `u64` has room for one more digit.
const ROOM_FOR_A_DIGIT_BELOW: u64 = u64::MAX / 10 - 1;

/// strum gives each unit's abbreviation, which is its name in options.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray, strum::IntoStaticStr, strum::EnumMessage)]
pub enum TimeUnit {
    #[strum(serialize = "s")]
    Seconds,
    #[strum(serialize = "ms")]
    Milliseconds,
    #[strum(serialize = "us")]
    Microseconds,
    #[strum(serialize = "ns")]
    Nanoseconds,
}

impl TimeUnit {
    /// Its name in a sentence.
    pub fn name(self) -> &'static str {
        match self {
            Self::Seconds => "seconds",
            Self::Milliseconds => "milliseconds",
            Self::Microseconds => "microseconds",
            Self::Nanoseconds => "nanoseconds",
        }
    }

    /// The unit that a lower-case word of a header names.
    pub(super) fn from_word(word: &str) -> Option<Self> {
        match word {
            "s" | "sec" | "secs" | "second" | "seconds" => Some(Self::Seconds),
            "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => Some(Self::Milliseconds),
            "us" | "µs" | "μs" | "usec" | "micros" | "microsecond" | "microseconds" => Some(Self::Microseconds),
            "ns" | "nsec" | "nsecs" | "nanos" | "nanosec" | "nanosecond" | "nanoseconds" => Some(Self::Nanoseconds),
            _ => None,
        }
    }

    /// The unit in which a number is a date of our century.
    pub(super) fn of_date(value: f64) -> Option<Self> {
        let in_ns = |unit: Self| value * 10_f64.powi(unit.exponent());
        Self::VARIANTS.iter().copied().find(|&unit| LIKELY_DATES_NS.contains(&in_ns(unit)))
    }

    /// The unit is 10 to this power nanoseconds.
    fn exponent(self) -> i32 {
        match self {
            Self::Seconds => 9,
            Self::Milliseconds => 6,
            Self::Microseconds => 3,
            Self::Nanoseconds => 0,
        }
    }
}

pub fn seconds_between(earlier_ns: i64, later_ns: i64) -> f64 {
    later_ns.saturating_sub(earlier_ns) as f64 / NS_PER_S as f64
}

/// Reads a plain decimal number of `unit`s, exactly. A float would lose the last three digits of a date in nanoseconds.
pub fn decimal_ns(text: &[u8], unit: TimeUnit) -> Option<i64> {
    let sign = if text.starts_with(b"-") { -1 } else { 1 };
    let digits = match text {
        [b'-' | b'+', rest @ ..] => rest,
        _ => text,
    };
    // The size in nanoseconds is the mantissa times 10 to the exponent.
    let mut mantissa = 0_u64;
    let mut exponent = unit.exponent();
    let mut is_in_fraction = false;
    let mut has_digits = false;
    for (at, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' if mantissa < ROOM_FOR_A_DIGIT_BELOW => {
                has_digits = true;
                mantissa = mantissa * 10 + u64::from(byte - b'0');
                if is_in_fraction {
                    exponent -= 1;
                }
            }
            // A digit for which there is no room is dropped, but before the point it still counts as a place.
            b'0'..=b'9' if is_in_fraction => {}
            b'0'..=b'9' => exponent += 1,
            b'.' if !is_in_fraction => is_in_fraction = true,
            b'e' | b'E' => {
                let written: i16 = str::from_utf8(&digits[at + 1..]).ok()?.parse().ok()?;
                exponent += i32::from(written);
                break;
            }
            _ => return None,
        }
    }
    if !has_digits {
        return None;
    }
    let size_ns = times_power_of_ten(mantissa, exponent)?;
    Some(sign * i64::try_from(size_ns).ok()?)
}

/// Rounds to the nearest whole number. It is `None` if that does not fit.
fn times_power_of_ten(mantissa: u64, exponent: i32) -> Option<u64> {
    match 10_u64.checked_pow(exponent.unsigned_abs()) {
        Some(power) if exponent >= 0 => mantissa.checked_mul(power),
        Some(power) => {
            let rounds_up = mantissa % power >= power / 2;
            Some(mantissa / power + u64::from(rounds_up))
        }
        None if exponent < 0 || mantissa == 0 => Some(0),
        None => None,
    }
}

/// Reads `2024-03-01T12:34:56.789Z`, with or without the date, the `T`, the hours and a zone.
///
/// jiff's own parsers are too strict for loggers, which write `2024/3/1`, `75:30.5` and hours past 23.
pub fn clock_ns(text: &str) -> Option<i64> {
    let mut since_epoch = SignedDuration::ZERO;
    let mut clock_and_zone = text;
    if let Some((date, rest)) = text.split_once(['T', ' '])
        && !date.contains(':')
    {
        since_epoch = date_since_epoch(date)?;
        clock_and_zone = rest;
    }
    let zone_at = clock_and_zone.find(['Z', '+', '-', ' ']).unwrap_or(clock_and_zone.len());
    let (clock, zone) = clock_and_zone.split_at(zone_at);
    let (hours_and_minutes, seconds) = clock.rsplit_once(':')?;
    since_epoch += match whole_numbers(hours_and_minutes)?[..] {
        [hours, minutes] => SignedDuration::from_hours(hours) + SignedDuration::from_mins(minutes),
        [minutes] => SignedDuration::from_mins(minutes),
        _ => return None,
    };
    since_epoch -= zone_offset(zone)?;
    since_epoch += SignedDuration::from_nanos(decimal_ns(seconds.replace(',', ".").as_bytes(), TimeUnit::Seconds)?);
    i64::try_from(since_epoch.as_nanos()).ok()
}

/// The time from 1970 to the start of a day, given as year, month and day.
fn date_since_epoch(text: &str) -> Option<SignedDuration> {
    let [year, month @ 1..=12, day @ 1..=31] = whole_numbers(text)?[..] else { return None };
    if !YEARS.contains(&year) {
        return None;
    }
    // A clock that counts past the end of a short month runs on into the next, as its hours do past 23.
    let first_of_month = Date::new(year as i16, month as i8, 1).ok()?;
    Some(first_of_month.duration_since(EPOCH) + SignedDuration::from_hours(24 * (day - 1)))
}

/// How far a zone such as `Z`, `+01` or `-03:30` is ahead of UTC.
fn zone_offset(text: &str) -> Option<SignedDuration> {
    let zone = text.trim().replace(':', "");
    if matches!(zone.as_str(), "" | "Z" | "UTC") {
        Some(SignedDuration::ZERO)
    } else if zone.len() == "+01".len() {
        let hours: i8 = zone.parse().ok()?;
        Some(SignedDuration::from_hours(hours.into()))
    } else {
        let hhmm = i64::from(zone.parse::<i16>().ok()?);
        Some(SignedDuration::from_hours(hhmm / 100) + SignedDuration::from_mins(hhmm % 100))
    }
}

/// The parts of a date, or of a clock time without its seconds.
fn whole_numbers(text: &str) -> Option<Vec<i64>> {
    text.split(['-', '/', ':']).map(|part| part.parse::<u16>().ok().map(i64::from)).collect()
}

/// Writes a stamp in seconds, with every digit and no more.
pub fn to_text(stamp_ns: i64) -> String {
    let sign = if stamp_ns < 0 { "-" } else { "" };
    let seconds = (stamp_ns / NS_PER_S).abs();
    let nanoseconds = (stamp_ns % NS_PER_S).abs();
    let text = format!("{sign}{seconds}.{nanoseconds:09}");
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn clock_times_are_read_as_loggers_write_them() {
        for (text, seconds) in [
            ("2023-11-14T23:13:20+01:00", 1_700_000_000),
            ("2023-11-14 18:43:20 -0330", 1_700_000_000),
            ("2023/11/15 0:13:20+02", 1_700_000_000),
            ("2024-2-29 00:00:00 UTC", 1_709_164_800),
            ("2023-02-29T00:00:00Z", 1_677_628_800),
            ("1969-12-31 23:59:59", -1),
            ("25:00:00", 90_000),
            ("75:30", 4530),
        ] {
            assert_eq!(clock_ns(text), Some(seconds * NS_PER_S), "{text}");
        }
    }

    #[test]
    fn what_is_no_clock_time_is_refused() {
        for text in ["", "12", "2024-03-01", "2024-13-01 00:00:00", "14/11/2023 23:13:20", "2200-01-01 0:0:9e9"] {
            assert_eq!(clock_ns(text), None, "{text}");
        }
    }
}
