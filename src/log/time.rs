//! Time stamps, held as whole nanoseconds so that no digit is lost.

const NS_PER_S: i64 = 1_000_000_000;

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
    pub fn name(self) -> &'static str {
        ["seconds", "milliseconds", "microseconds", "nanoseconds"][self as usize]
    }

    /// From a lower-case word of a header.
    pub(super) fn from_word(word: &str) -> Option<Self> {
        Some(match word {
            "s" | "sec" | "secs" | "second" | "seconds" => Self::Seconds,
            "ms" | "msec" | "millis" | "millisecond" | "milliseconds" => Self::Milliseconds,
            "us" | "µs" | "μs" | "usec" | "micros" | "microsecond" | "microseconds" => Self::Microseconds,
            "ns" | "nsec" | "nsecs" | "nanos" | "nanosec" | "nanosecond" | "nanoseconds" => Self::Nanoseconds,
            _ => return None,
        })
    }

    /// The unit in which a number is a date between 2001 and 2096.
    pub(super) fn of_date(value: f64) -> Option<Self> {
        let units = [Self::Seconds, Self::Milliseconds, Self::Microseconds, Self::Nanoseconds];
        units.into_iter().find(|unit| (1e18..4e18).contains(&(value * 10_f64.powi(unit.digits()))))
    }

    /// The places by which it is longer than a nanosecond.
    fn digits(self) -> i32 {
        9 - 3 * self as i32
    }
}

pub fn seconds_between(earlier_ns: i64, later_ns: i64) -> f64 {
    later_ns.saturating_sub(earlier_ns) as f64 / NS_PER_S as f64
}

/// A plain decimal number of `unit`s, exactly. A float would lose the last three digits of a date in nanoseconds.
pub fn decimal_ns(text: &[u8], unit: TimeUnit) -> Option<i64> {
    let (sign, text) = match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] | rest => (1, rest),
    };
    let (mut mantissa, mut exponent, mut is_fraction, mut has_digits) = (0_u64, unit.digits(), false, false);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if mantissa < u64::MAX / 10 - 1 => {
                (mantissa, exponent, has_digits) =
                    (mantissa * 10 + u64::from(byte - b'0'), exponent - i32::from(is_fraction), true);
            }
            b'0'..=b'9' => exponent += i32::from(!is_fraction),
            b'.' if !is_fraction => is_fraction = true,
            b'e' | b'E' => {
                exponent += i32::from(str::from_utf8(&text[at + 1..]).ok()?.parse::<i16>().ok()?);
                break;
            }
            _ => return None,
        }
    }
    let size = match 10_u64.checked_pow(exponent.unsigned_abs()) {
        Some(power) if exponent >= 0 => mantissa.checked_mul(power)?,
        Some(power) => mantissa / power + u64::from(mantissa % power >= power / 2),
        None => (exponent < 0 || mantissa == 0).then_some(0)?,
    };
    has_digits.then_some(sign * i64::try_from(size).ok()?)
}

/// `2024-03-01T12:34:56.789Z`, with or without the date, the `T` and a zone.
pub fn clock_ns(text: &str) -> Option<i64> {
    let (date, clock) =
        text.split_once(['T', ' ']).filter(|(date, _)| !date.contains(':')).unwrap_or(("1970-01-01", text));
    let numbers = |text: &str| {
        text.split(['-', '/', ':']).map(|part| part.parse::<u16>().ok().map(i64::from)).collect::<Option<Vec<i64>>>()
    };
    let [year @ 1700..=2200, month @ 1..=12, day @ 1..=31] = numbers(date)?[..] else { return None };
    let (clock, zone) = clock.split_at(clock.find(['Z', '+', '-', ' ']).unwrap_or(clock.len()));
    let (whole_minutes, seconds) = clock.rsplit_once(':')?;
    let minutes = match numbers(whole_minutes)?[..] {
        [hours, minutes] => 60 * hours + minutes,
        [minutes] => minutes,
        _ => return None,
    };
    let zone_minutes = match zone.trim().replace(':', "").as_str() {
        "" | "Z" | "UTC" => 0,
        offset if offset.len() == 3 => 60 * i64::from(offset.parse::<i8>().ok()?),
        offset => offset.parse::<i16>().ok().map(|hhmm| i64::from(60 * (hhmm / 100) + hhmm % 100))?,
    };
    // Counting years from March puts the leap day last.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let days = 365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day - 719_469;
    let seconds_ns = decimal_ns(seconds.replace(',', ".").as_bytes(), TimeUnit::Seconds)?;
    ((days * 1440 + minutes - zone_minutes) * 60 * NS_PER_S).checked_add(seconds_ns)
}

/// In seconds, with every digit and no more.
pub fn to_text(stamp_ns: i64) -> String {
    let (whole, part) = (stamp_ns.unsigned_abs() / NS_PER_S as u64, stamp_ns.unsigned_abs() % NS_PER_S as u64);
    format!("{}{whole}.{part:09}", if stamp_ns < 0 { "-" } else { "" })
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}
