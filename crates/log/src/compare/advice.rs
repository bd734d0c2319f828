//! Looks for the simplest account under which two logs agree far better than they do as they are compared.

use trackball_io::text::figures::fixed;
use trackball_rotation::{Convention, Rotation};

use super::alignment::{Alignment, AlignmentOptions, Part};
use super::clock::{self, Finding};
use super::track::Tracks;
use super::turns::{self, Freedoms, Pair};

const PROBES: usize = 1000;

/// Fewer pairs than this fit almost any account.
const LEAST_PAIRS: usize = 10;

/// Logs that are nearer than this need no advice.
const LARGE_FROM_DEG: f64 = 1.0;

/// An account must leave so many times less.
const GAIN_NEEDED: f64 = 3.0;

/// Each is tried without a slip and then with each, the simplest first.
const ACCOUNTS: [&[Part]; 4] = [&[], &[Part::World], &[Part::Mount], &[Part::World, Part::Mount]];

#[derive(Clone, Debug, PartialEq)]
pub struct Advice {
    /// These are what must be fitted.
    pub parts: Vec<Part>,
    slip: Option<Slip>,
    misfit_deg: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Side {
    First,
    Second,
}

/// A mistake in one log, which no fixed turn can undo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Slip {
    Inverted(Side),
    /// What was read as w, x, y and z is x, y, z and w.
    ScalarIsLast(Side),
    ScalarIsFirst(Side),
}

const SLIPS: [Slip; 6] = {
    use Side::*;
    use Slip::*;
    [
        Inverted(First),
        Inverted(Second),
        ScalarIsLast(First),
        ScalarIsLast(Second),
        ScalarIsFirst(First),
        ScalarIsFirst(Second),
    ]
};

impl Slip {
    fn undone(self, pair: Pair, tracks: Tracks<'_>) -> Pair {
        let undo = |rotation: Rotation| match self {
            Self::Inverted(_) => rotation.inverse(),
            Self::ScalarIsLast(_) => Rotation::from_xyzw(rotation.wxyz()).unwrap_or_default(),
            Self::ScalarIsFirst(_) => Rotation::from_wxyz(rotation.xyzw()).unwrap_or_default(),
        };
        let Tracks { convention, other_convention, .. } = tracks;
        match self {
            Self::Inverted(Side::First) | Self::ScalarIsLast(Side::First) | Self::ScalarIsFirst(Side::First) => {
                Pair { first: undo(pair.first), ..pair }
            }
            _ => Pair {
                second: other_convention.convert(undo(convention.convert(pair.second, other_convention)), convention),
                ..pair
            },
        }
    }
}

impl Advice {
    /// Whether fitting its parts is all that is needed.
    pub fn can_be_followed(&self) -> bool {
        self.slip.is_none()
    }

    pub fn in_words(&self) -> String {
        let side = |side| if side == Side::First { "the first" } else { "the second" };
        let parts = self.parts.iter().map(|part| format!("the {}", part.name())).collect::<Vec<_>>().join(" and ");
        let within = format!("agree to about {}°", fixed(self.misfit_deg, 2, 0));
        let slip = match self.slip {
            None if self.parts == [Part::Clock] => {
                return format!("their clocks differ; with that fitted they {within}");
            }
            None => return format!("they differ by a fixed turn; with {parts} fitted they {within}"),
            // With both turns free, all the slips are the same.
            _ if self.parts.starts_with(&[Part::World, Part::Mount]) => {
                "one of them is inverted, or has its components in another order".to_owned()
            }
            Some(Slip::Inverted(_)) if self.parts.iter().all(|&part| part == Part::Clock) => {
                "one of them is inverted".to_owned()
            }
            Some(Slip::Inverted(which)) => format!("{} is inverted", side(which)),
            Some(Slip::ScalarIsLast(which)) => {
                format!("{}’s components are in the order xyzw, where wxyz was read", side(which))
            }
            Some(Slip::ScalarIsFirst(which)) => {
                format!("{}’s components are in the order wxyz, where xyzw was read", side(which))
            }
        };
        let fitted = if parts.is_empty() { String::new() } else { format!(", with {parts} fitted") };
        format!("they {within} only if {slip}{fitted}")
    }
}

pub fn find(tracks: Tracks<'_>, alignment: &Alignment) -> Option<Advice> {
    let pairs_at = |lag_s: f64| tracks.pairs(&tracks.probes(lag_s, PROBES), lag_s);
    let pairs = pairs_at(alignment.lag_s);
    let present_deg = turns::misfit_deg(&pairs, alignment.turns);
    let with_clock = || {
        let lag_s = match clock::find(tracks, Freedoms::ALL) {
            Finding::Found { lag_s } | Finding::Loose { lag_s } | Finding::OneOfSeveral { lag_s } => lag_s,
            Finding::Flat | Finding::NoAgreement => return None,
        };
        let mut advice = simplest(&pairs_at(lag_s), tracks)?;
        advice.parts.push(Part::Clock);
        Some(advice)
    };
    let fits_clock = alignment.wanted.fits(Part::Clock);
    // Logs that barely overlap by their stamps may well have different clocks.
    if pairs.len() < LEAST_PAIRS && !fits_clock {
        return with_clock();
    } else if present_deg < LARGE_FROM_DEG {
        return None;
    }
    let mut advice = simplest(&pairs, tracks)?;
    if fits_clock {
        advice.parts.push(Part::Clock);
    } else if advice.misfit_deg > LARGE_FROM_DEG
        && let Some(better) = with_clock().filter(|other| !clock::is_alike(advice.misfit_deg, other.misfit_deg))
    {
        advice = better;
    }
    // A short stretch can be made to fit in some way by chance, so an account must also explain the movement.
    let movement_deg = turns::movement_deg(&pairs);
    let explains =
        advice.can_be_followed() || (alignment.offset_s().is_some() && GAIN_NEEDED * advice.misfit_deg < movement_deg);
    (explains && GAIN_NEEDED * advice.misfit_deg < present_deg).then_some(advice)
}

fn simplest(pairs: &[Pair], tracks: Tracks<'_>) -> Option<Advice> {
    if pairs.len() < LEAST_PAIRS {
        return None;
    }
    let mut accounts = Vec::new();
    for parts in ACCOUNTS {
        for slip in [None].into_iter().chain(SLIPS.map(Some)) {
            let undone: Vec<Pair> =
                pairs.iter().map(|&pair| slip.map_or(pair, |slip| slip.undone(pair, tracks))).collect();
            let freedoms =
                AlignmentOptions { parts: parts.into(), ..AlignmentOptions::default() }.freedoms(tracks.convention);
            accounts.push(Advice { parts: parts.into(), slip, misfit_deg: turns::fit(&undone, freedoms)?.misfit_deg });
        }
    }
    // A slip counts for as much as a turn.
    accounts.sort_by_key(|account| (account.parts.len() + usize::from(account.slip.is_some()), account.slip.is_some()));
    let best_deg = accounts.iter().map(|account| account.misfit_deg).fold(f64::INFINITY, f64::min);
    accounts.into_iter().find(|account| clock::is_alike(account.misfit_deg, best_deg))
}

/// What to say of a log with no compass beside one in NED, since only there does north matter.
pub fn heading_doubt(one: Convention, other: Convention) -> Option<&'static str> {
    let is_in_doubt = matches!((one, other), (Convention::Ros, Convention::Ned) | (Convention::Ned, Convention::Ros));
    is_in_doubt.then_some("ros axes have no compass, so the headings may differ; fit the heading, or name the axes enu")
}
