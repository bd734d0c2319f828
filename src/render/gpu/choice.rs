//! Chooses an adapter: the one that the user asks for, or else the best that has not let us down.

use std::time::{Duration, Instant};

use wgpu::{Backends, DeviceType, PowerPreference};

use super::candidate::{Candidate, Describe, Identity, driver_advice, gl_may_have_a_card, variable};
use super::health::{Fault, Proof, catching};

/// An adapter is given up once so many of its devices in a row have failed before they showed a model.
const MOST_FAILED_STARTS: u32 = 5;

/// A driver that is being reset or updated gets this long before the next try.
const PAUSE: Duration = Duration::from_millis(1500);

/// An adapter that fails more often than this within that time is used only if no other works.
const MOST_RECENT_FAILURES: usize = 8;
const RECENT: Duration = Duration::from_secs(600);

/// A number below this is a place in the list of adapters. A larger one is part of a card's name.
const PLACES_BELOW: usize = 100;

const GONE: &str = "it is no longer there";

#[derive(Debug, thiserror::Error)]
pub enum NoAdapter {
    #[error("{origin} “{text}” names none of the graphics adapters:{}", numbered(.others))]
    NoMatch { origin: &'static str, text: String, others: Vec<Identity> },
    #[error("the adapter that {origin} names has failed{}\nWithout {origin}, the others are tried too.", indented(.causes))]
    NamedFails { origin: &'static str, causes: Vec<String> },
    #[error("no graphics driver works{}\n{advice}", indented(.causes))]
    NoneWorks { causes: Vec<String>, advice: String },
}

fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("\n  {line}")).collect()
}

fn numbered(identities: &[Identity]) -> String {
    (1..).zip(identities).map(|(number, identity)| format!("\n  {number}. {identity}")).collect()
}

/// What `--adapter` or `WGPU_ADAPTER_NAME` says.
#[derive(Clone, Debug)]
struct AdapterFilter {
    origin: &'static str,
    text: String,
    /// A number goes on meaning the adapter that first had it, though the list changes when a card is gone.
    last_chosen: Option<Identity>,
}

impl AdapterFilter {
    fn new(origin: &'static str, text: &str) -> Self {
        Self { origin, text: text.trim().to_owned(), last_chosen: None }
    }

    fn place(&self) -> Option<usize> {
        self.text.parse().ok().filter(|&place| place < PLACES_BELOW)
    }

    fn is_met_by(&self, place: usize, identity: &Identity) -> bool {
        let description = identity.to_string().to_lowercase();
        match (self.place(), &self.last_chosen) {
            (Some(_), Some(chosen)) => chosen == identity,
            (Some(wanted), None) => place == wanted,
            (None, _) => self.text.to_lowercase().split_whitespace().all(|word| description.contains(word)),
        }
    }

    /// The places of the adapters that meet it. Twin cards may look alike, so the one with its number is preferred.
    fn places_in(&self, all: &[Identity]) -> Vec<usize> {
        let places: Vec<usize> = (1..=all.len()).filter(|&place| self.is_met_by(place, &all[place - 1])).collect();
        match self.place() {
            Some(wanted) if places.contains(&wanted) => vec![wanted],
            _ => places,
        }
    }

    /// It must name an adapter at first. If that is gone later, the fault is the adapter's.
    fn checked_places_in(&self, all: &[Identity]) -> Result<Vec<usize>, NoAdapter> {
        let places = self.places_in(all);
        if !places.is_empty() || all.is_empty() || self.last_chosen.is_some() {
            return Ok(places);
        }
        Err(NoAdapter::NoMatch { origin: self.origin, text: self.text.clone(), others: all.to_vec() })
    }
}

/// How one adapter has fared.
#[derive(Clone, Debug)]
struct Record {
    identity: Identity,
    has_worked: bool,
    failed_starts: u32,
    failed_at: Vec<Instant>,
    last_fault: Fault,
}

impl Record {
    fn new(identity: Identity) -> Self {
        Self { identity, has_worked: false, failed_starts: 0, failed_at: Vec::new(), last_fault: Fault::Lost }
    }

    fn add(&mut self, fault: Fault, proof: Proof, now: Instant) {
        self.has_worked |= proof == Proof::Model;
        self.failed_starts = match (proof, &fault) {
            (Proof::Model, _) => 0,
            (_, Fault::Lost) => self.failed_starts + 1,
            _ if self.has_worked => self.failed_starts + 1,
            _ => MOST_FAILED_STARTS,
        };
        self.failed_at.retain(|&then| now - then < RECENT);
        self.failed_at.push(now);
        self.last_fault = fault;
    }

    fn is_given_up(&self) -> bool {
        self.failed_starts >= MOST_FAILED_STARTS
    }

    fn is_unsteady(&self) -> bool {
        self.failed_at.len() > MOST_RECENT_FAILURES
    }
}

#[derive(Clone, Debug)]
pub struct Adapters {
    filter: Option<AdapterFilter>,
    records: Vec<Record>,
}

impl Adapters {
    /// `named` is what `--adapter` says.
    pub fn new(named: Option<&str>) -> Self {
        const VARIABLE: &str = "WGPU_ADAPTER_NAME";
        let filter = match named {
            Some(text) => Some(AdapterFilter::new("--adapter", text)),
            None => variable(VARIABLE).map(|text| AdapterFilter::new(VARIABLE, &text)),
        };
        Self { filter, records: Vec::new() }
    }

    /// Every adapter, in the order in which they are first tried and by which they are numbered.
    pub fn list(describe: Describe<'_>) -> Vec<Candidate> {
        let mut all = Candidate::all_of(Backends::PRIMARY, describe);
        all.extend(Candidate::all_of(Backends::GL, describe));
        all.sort_by_key(|candidate| rank(&candidate.identity));
        all
    }

    /// Fails if an adapter was asked for that is not in the whole list, or not among those that work.
    pub fn check_filter(&self, all: &[Identity], working: &[Identity]) -> Result<(), NoAdapter> {
        let Some(filter) = &self.filter else { return Ok(()) };
        let named: Vec<&Identity> = filter.checked_places_in(all)?.into_iter().map(|place| &all[place - 1]).collect();
        if named.iter().any(|identity| working.contains(identity)) {
            return Ok(());
        }
        Err(NoAdapter::NamedFails { origin: filter.origin, causes: named.iter().map(ToString::to_string).collect() })
    }

    /// Gives each adapter in turn to `start`, until that succeeds. If the device fails later, say so and call this again.
    pub fn open<T>(
        &mut self,
        describe: Describe<'_>,
        start: impl Fn(&Candidate) -> Result<T, Fault>,
    ) -> Result<T, NoAdapter> {
        // They are listed afresh for each try, since a failure may mean that a card or its driver has been replaced.
        loop {
            let candidates = self.listed(describe)?;
            if let Some(missing) = self.missing_from(&candidates) {
                self.note_failure(&missing, Fault::Unfit(GONE.to_owned()), Proof::Nothing);
                continue;
            }
            let candidate = self.best_of(candidates)?;
            if let Some(filter) = &mut self.filter {
                filter.last_chosen = Some(candidate.identity.clone());
            }
            match catching(|| start(&candidate)).flatten() {
                Ok(started) => return Ok(started),
                Err(fault) => self.note_failure(&candidate.identity, fault, Proof::Nothing),
            }
        }
    }

    /// This waits a moment if the adapter's driver seems to need that.
    pub fn note_failure(&mut self, identity: &Identity, fault: Fault, proof: Proof) {
        let place = self.records.iter().position(|record| record.identity == *identity).unwrap_or(self.records.len());
        if place == self.records.len() {
            self.records.push(Record::new(identity.clone()));
        }
        let record = &mut self.records[place];
        record.add(fault, proof, Instant::now());
        if record.has_worked && !record.is_given_up() && (record.failed_starts > 0 || record.is_unsteady()) {
            std::thread::sleep(PAUSE);
        }
    }

    /// Whether an adapter has failed so that others now come before it.
    pub fn is_passed_over(&self, identity: &Identity) -> bool {
        self.record_of(identity).is_some_and(|record| record.is_given_up() || record.is_unsteady())
    }

    /// Says of each adapter that has been passed over why it was.
    pub fn causes(&self) -> Vec<String> {
        let passed_over = self.records.iter().filter(|record| self.is_passed_over(&record.identity));
        passed_over.map(|record| format!("{}: {}", record.identity, record.last_fault)).collect()
    }

    fn record_of(&self, identity: &Identity) -> Option<&Record> {
        self.records.iter().find(|record| record.identity == *identity)
    }

    fn listed(&self, describe: Describe<'_>) -> Result<Vec<Candidate>, NoAdapter> {
        match &self.filter {
            Some(filter) => wished_for(filter, Self::list(describe)),
            None => Ok(self.worth_listing(describe)),
        }
    }

    /// A card is not listed for some seconds while its driver is updated. One that was in use is worth that wait.
    fn missing_from(&self, candidates: &[Candidate]) -> Option<Identity> {
        let in_use = self.records.iter().filter(|record| record.has_worked && !self.is_passed_over(&record.identity));
        let mut identities = in_use.map(|record| record.identity.clone());
        identities.find(|identity| !candidates.iter().any(|candidate| candidate.identity == *identity))
    }

    fn best_of(&self, mut candidates: Vec<Candidate>) -> Result<Candidate, NoAdapter> {
        candidates.retain(|candidate| !self.record_of(&candidate.identity).is_some_and(Record::is_given_up));
        let order = |candidate: &Candidate| (self.is_passed_over(&candidate.identity), rank(&candidate.identity));
        candidates.into_iter().min_by_key(order).ok_or_else(|| self.none_works())
    }

    /// GL is slow to start, so it is left out if it could have nothing better than the others have.
    fn worth_listing(&self, describe: Describe<'_>) -> Vec<Candidate> {
        let mut candidates = Candidate::all_of(Backends::PRIMARY, describe);
        let is_unbeatable = |Candidate { identity, .. }: &Candidate| {
            let may_be_outdone = identity.is_software() && gl_may_have_a_card();
            !self.is_passed_over(identity) && !may_be_outdone
        };
        if !candidates.iter().any(is_unbeatable) {
            candidates.extend(Candidate::all_of(Backends::GL, describe));
        }
        candidates
    }

    pub fn none_works(&self) -> NoAdapter {
        let mut causes = self.causes();
        let Some(AdapterFilter { origin, last_chosen: Some(chosen), .. }) = &self.filter else {
            return NoAdapter::NoneWorks { causes, advice: driver_advice() };
        };
        if causes.is_empty() {
            causes.push(format!("{chosen}: {GONE}"));
        }
        NoAdapter::NamedFails { origin, causes }
    }
}

fn wished_for(filter: &AdapterFilter, all: Vec<Candidate>) -> Result<Vec<Candidate>, NoAdapter> {
    let identities: Vec<Identity> = all.iter().map(|candidate| candidate.identity.clone()).collect();
    let places = filter.checked_places_in(&identities)?;
    Ok((1..).zip(all).filter(|(place, _)| places.contains(place)).map(|(_, candidate)| candidate).collect())
}

/// The lowest is tried first. An integrated adapter is awake already, and ample, so it comes before a discrete one unless
/// `WGPU_POWER_PREF` is `high`. GL seldom says what kind a card is, and is the slower way to any.
fn rank(identity: &Identity) -> (bool, bool, u8) {
    let wants_power = PowerPreference::from_env() == Some(PowerPreference::HighPerformance);
    let by_kind = match identity.0.device_type {
        DeviceType::DiscreteGpu if wants_power => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::DiscreteGpu => 2,
        DeviceType::VirtualGpu => 3,
        DeviceType::Other | DeviceType::Cpu => 4,
    };
    (identity.is_software(), identity.0.backend == wgpu::Backend::Gl, by_kind)
}

#[cfg(test)]
mod tests {
    use wgpu::{AdapterInfo, Backend};

    use super::*;

    fn identity(name: &str, kind: DeviceType, backend: Backend) -> Identity {
        Identity(AdapterInfo { name: name.to_owned(), ..AdapterInfo::new(kind, backend) })
    }

    fn card() -> Identity {
        identity("GeForce RTX 3060", DeviceType::DiscreteGpu, Backend::Vulkan)
    }

    #[test]
    fn any_hardware_comes_before_software() {
        let in_order = [
            card(),
            identity("Iris", DeviceType::IntegratedGpu, Backend::Gl),
            identity("Radeon", DeviceType::Other, Backend::Gl),
            identity("llvmpipe", DeviceType::Cpu, Backend::Vulkan),
            identity("llvmpipe", DeviceType::Cpu, Backend::Gl),
        ];
        assert!(in_order.is_sorted_by(|a, b| rank(a) < rank(b)));
    }

    #[test]
    fn a_wish_is_a_place_or_words_of_the_description() {
        let is_met = |text: &str| AdapterFilter::new("--adapter", text).is_met_by(2, &card());
        for text in ["2", "3060", "geforce VULKAN", "discrete", &card().to_string()] {
            assert!(is_met(text), "{text}");
        }
        for text in ["1", "3", "geforce gl", "software"] {
            assert!(!is_met(text), "{text}");
        }
    }

    #[test]
    fn a_number_follows_its_card_through_a_changed_list_and_tells_twins_apart() {
        let other = identity("Iris", DeviceType::IntegratedGpu, Backend::Vulkan);
        let filter = AdapterFilter { last_chosen: Some(card()), ..AdapterFilter::new("--adapter", "2") };
        assert_eq!(filter.places_in(&[card(), card()]), [2]);
        assert_eq!(filter.places_in(&[card(), other.clone()]), [1]);
        assert!(filter.places_in(&[other.clone(), other]).is_empty());
    }

    #[test]
    fn losses_that_are_far_apart_never_add_up() {
        let mut record = Record::new(card());
        let began = Instant::now();
        for step in 0..100 {
            record.add(Fault::Lost, Proof::Model, began + Duration::from_secs(300 * step));
            assert!(!record.is_given_up());
            assert!(!record.is_unsteady());
        }
    }

    #[test]
    fn an_adapter_that_keeps_failing_makes_way_but_is_given_up_only_if_it_shows_nothing() {
        let mut record = Record::new(card());
        for _ in 0..=MOST_RECENT_FAILURES {
            record.add(Fault::Lost, Proof::Model, Instant::now());
        }
        assert!(record.is_unsteady());
        for _ in 0..MOST_FAILED_STARTS {
            assert!(!record.is_given_up());
            record.add(Fault::Unfit("it is being reset".to_owned()), Proof::Nothing, Instant::now());
        }
        assert!(record.is_given_up());
    }
}
