//! The named rotations of a recording, and which of them is meant.

use std::collections::HashMap;

use trackball_io::text::{excerpt, shell_line};

use super::error::LogErrorKind;
use super::options::{Choice, Options, Role};

/// A sentence names no more streams than this, and a longer question leaves out those that stand aside.
const MOST_NAMED: usize = 12;

#[derive(Clone, Debug, PartialEq)]
pub struct Stream {
    /// What it may be called, the shortest name first. A name that others share, such as `/tf`, only narrows the choice.
    pub names: Vec<String>,
    pub standing: Standing,
    /// This says what it holds.
    pub contents: String,
}

/// How strong a stream's claim is to be read when none is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// The format itself calls it the attitude.
    Attitude,
    Plain,
    /// It is a setpoint, a gimbal or a fixed frame.
    Aside,
}

/// A stream, under the shortest name that is its alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Listed {
    pub name: String,
    pub contents: String,
}

impl Stream {
    fn is_named_exactly(&self, wanted: &str) -> bool {
        self.names.iter().any(|name| name == wanted)
    }

    /// Letter case and a topic's first slash do not matter.
    pub fn answers_to(&self, wanted: &str) -> bool {
        let wanted = wanted.trim_start_matches('/');
        self.names.iter().any(|name| name.trim_start_matches('/').eq_ignore_ascii_case(wanted))
    }
}

pub fn listed(streams: &[Stream]) -> Vec<Listed> {
    let mut bearers: HashMap<&str, Vec<usize>> = HashMap::new();
    for (place, stream) in streams.iter().enumerate() {
        for name in &stream.names {
            let places = bearers.entry(name).or_default();
            if places.last() != Some(&place) {
                places.push(place);
            }
        }
    }
    let list = |stream: &Stream| {
        let name = stream.names.iter().min_by_key(|name| bearers[name.as_str()].len());
        Listed { name: name.cloned().unwrap_or_default(), contents: stream.contents.clone() }
    };
    streams.iter().map(list).collect()
}

/// Gives the place of the stream that is `wanted`, or else of the only one with the best standing.
pub fn choose(streams: &[Stream], wanted: Option<&str>, options: &Options) -> Result<usize, LogErrorKind> {
    let places_where = |test: &dyn Fn(&Stream) -> bool| -> Vec<usize> {
        (0..streams.len()).filter(|&place| test(&streams[place])).collect()
    };
    let mut open = match wanted {
        None => places_where(&|_| true),
        Some(wanted) if streams.iter().any(|stream| stream.is_named_exactly(wanted)) => {
            places_where(&|stream| stream.is_named_exactly(wanted))
        }
        Some(wanted) => places_where(&|stream| stream.answers_to(wanted)),
    };
    open.sort_by_key(|&place| streams[place].standing);
    match *open.as_slice() {
        [] => Err(no_such_stream(wanted.unwrap_or_default(), &listed(streams))),
        [only] => Ok(only),
        [best, next, ..] if streams[best].standing < streams[next].standing => Ok(best),
        _ => {
            // A robot's fixed frames would bury the few that move. They can still be named.
            if open.len() > MOST_NAMED && streams[open[0]].standing != Standing::Aside {
                open.retain(|&place| streams[place].standing != Standing::Aside);
            }
            let listed = listed(streams);
            Err(LogErrorKind::Ambiguous(open.into_iter().map(|place| choice(&listed[place], options)).collect()))
        }
    }
}

pub fn no_such_stream(wanted: &str, listed: &[Listed]) -> LogErrorKind {
    let wanted = excerpt(wanted.as_bytes());
    LogErrorKind::Unreadable(match listed {
        [] | [_] => format!("it has no stream {wanted}; it holds only one rotation"),
        _ => format!("it has no stream {wanted}; its streams are {}", in_a_sentence(listed.iter())),
    })
}

fn choice(stream: &Listed, options: &Options) -> Choice {
    let flag = if options.role == Role::First { "--stream" } else { "--against-stream" };
    Choice {
        description: format!("{}: {}", stream.name, stream.contents),
        options: Options { stream: Some(stream.name.clone()), ..options.clone() },
        flags: shell_line(&[flag.to_owned(), stream.name.clone()]),
    }
}

pub fn in_a_sentence<'a>(streams: impl Iterator<Item = &'a Listed>) -> String {
    let names: Vec<&str> = streams.map(|stream| stream.name.as_str()).collect();
    match names.split_at_checked(MOST_NAMED) {
        Some((first, more @ [_, ..])) => format!("{} and {} more", first.join(", "), more.len()),
        _ => names.join(", "),
    }
}
