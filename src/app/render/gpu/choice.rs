//! Chooses an adapter: the one that the user asks for, or else the best that has not failed.

use std::time::{Duration, Instant};

use wgpu::{Backends, DeviceType, PowerPreference};

use super::candidate::{Candidate, Identity, MakeDescriptor, driver_advice, env_var, gl_may_have_a_card};
use super::health::{Fault, ProvenLevel, catching};

/// An adapter is no longer tried once this many consecutive devices on it have failed before showing a model.
const MAX_FAILED_STARTS: u32 = 5;

/// Delay before a retry, to let a driver reset or update finish.
const RETRY_DELAY: Duration = Duration::from_millis(1500);

/// An adapter with more failures than this within [`RECENT_WINDOW`] is used only if no other works.
const MAX_RECENT_FAILURES: usize = 8;
const RECENT_WINDOW: Duration = Duration::from_secs(600);

/// An `--adapter` number below this limit is a 1-based index into the adapter list. A larger number is matched as part
/// of a card's name, such as 3060.
const POSITION_LIMIT: usize = 100;

const GONE: &str = "the adapter has disappeared";

#[derive(Debug, thiserror::Error)]
pub enum NoAdapter {
    #[error("{origin} “{text}” matches no graphics adapter:{}", numbered(.others))]
    NoMatch { origin: &'static str, text: String, others: Vec<Identity> },
    #[error("the adapter that {origin} names has failed{}\nWithout {origin}, the others are tried too.", indented(.causes))]
    NamedFails { origin: &'static str, causes: Vec<String> },
    #[error("no graphics driver works{}\n{advice}", indented(.causes))]
    NoneWorks { causes: Vec<String>, advice: String },
    /// The driver may be in the middle of a reset. Try again at this time.
    #[error("the graphics driver is restarting")]
    NotYet(Instant),
}

fn indented(lines: &[String]) -> String {
    lines.iter().map(|line| format!("\n  {line}")).collect()
}

fn numbered(identities: &[Identity]) -> String {
    (1..).zip(identities).map(|(number, identity)| format!("\n  {number}. {identity}")).collect()
}

/// The value of `--adapter` or `WGPU_ADAPTER_NAME`.
#[derive(Clone, Debug)]
struct AdapterFilter {
    origin: &'static str,
    text: String,
    /// The adapter that this filter last selected. A numeric filter keeps matching that adapter, even if its index
    /// changes because another card has disappeared.
    last_chosen: Option<Identity>,
}

impl AdapterFilter {
    fn new(origin: &'static str, text: &str) -> Self {
        Self { origin, text: text.trim().to_owned(), last_chosen: None }
    }

    fn position(&self) -> Option<usize> {
        self.text.parse().ok().filter(|&position| position < POSITION_LIMIT)
    }

    fn matches(&self, position: usize, identity: &Identity) -> bool {
        let description = identity.to_string().to_lowercase();
        match (self.position(), &self.last_chosen) {
            (Some(_), Some(chosen)) => chosen == identity,
            (Some(requested), None) => position == requested,
            (None, _) => self.text.to_lowercase().split_whitespace().all(|word| description.contains(word)),
        }
    }

    /// The 1-based indices of the matching adapters. If identical cards both match a numeric filter, only the requested
    /// index is returned.
    fn positions_in(&self, all: &[Identity]) -> Vec<usize> {
        let positions: Vec<usize> =
            (1..=all.len()).filter(|&position| self.matches(position, &all[position - 1])).collect();
        match self.position() {
            Some(requested) if positions.contains(&requested) => vec![requested],
            _ => positions,
        }
    }

    /// Like [`Self::positions_in`], but fails if there are adapters and the filter has never matched one. An adapter
    /// that matched and later disappears is handled as a failure of that adapter instead.
    fn checked_positions_in(&self, all: &[Identity]) -> Result<Vec<usize>, NoAdapter> {
        let positions = self.positions_in(all);
        if !positions.is_empty() || all.is_empty() || self.last_chosen.is_some() {
            return Ok(positions);
        }
        Err(NoAdapter::NoMatch { origin: self.origin, text: self.text.clone(), others: all.to_vec() })
    }
}

/// One adapter's failure history.
#[derive(Clone, Debug)]
struct FailureHistory {
    identity: Identity,
    has_worked: bool,
    failed_starts: u32,
    failed_at: Vec<Instant>,
    last_fault: Fault,
}

impl FailureHistory {
    fn new(identity: Identity) -> Self {
        Self { identity, has_worked: false, failed_starts: 0, failed_at: Vec::new(), last_fault: Fault::Lost }
    }

    fn add(&mut self, fault: Fault, proof: ProvenLevel, now: Instant) {
        self.has_worked |= proof == ProvenLevel::Model;
        self.failed_starts = match (proof, &fault) {
            (ProvenLevel::Model, _) => 0,
            (_, Fault::Lost) => self.failed_starts + 1,
            _ if self.has_worked => self.failed_starts + 1,
            _ => MAX_FAILED_STARTS,
        };
        self.failed_at.retain(|&then| now - then < RECENT_WINDOW);
        self.failed_at.push(now);
        self.last_fault = fault;
    }

    fn is_abandoned(&self) -> bool {
        self.failed_starts >= MAX_FAILED_STARTS
    }

    fn is_unreliable(&self) -> bool {
        self.failed_at.len() > MAX_RECENT_FAILURES
    }
}

#[derive(Clone, Debug)]
pub struct Adapters {
    filter: Option<AdapterFilter>,
    histories: Vec<FailureHistory>,
    retry_at: Option<Instant>,
    power: PowerPreference,
    /// Whether a working discrete card was listed when the last adapter was chosen.
    has_discrete: bool,
}

impl Adapters {
    /// Starts with no recorded failures. `named` is the value of `--adapter`, which overrides `WGPU_ADAPTER_NAME`.
    pub fn new(named: Option<&str>) -> Self {
        const VARIABLE: &str = "WGPU_ADAPTER_NAME";
        let filter = match named {
            Some(text) => Some(AdapterFilter::new("--adapter", text)),
            None => env_var(VARIABLE).map(|text| AdapterFilter::new(VARIABLE, &text)),
        };
        Self { filter, histories: Vec::new(), retry_at: None, power: power_from_env(), has_discrete: false }
    }

    /// Every adapter, in order of preference. `--adapter` numbers refer to this order.
    pub fn list(make_descriptor: MakeDescriptor<'_>) -> Vec<Candidate> {
        let mut all = Candidate::all_of(Backends::PRIMARY, make_descriptor);
        all.extend(Candidate::all_of(Backends::GL, make_descriptor));
        all.sort_by_key(|candidate| rank(&candidate.identity, power_from_env()));
        all
    }

    /// Checks the adapter that the user requested, if any. Fails if it is not among `all` the adapters, or is not among
    /// the `working` ones.
    pub fn check_filter(&self, all: &[Identity], working: &[Identity]) -> Result<(), NoAdapter> {
        let Some(filter) = &self.filter else { return Ok(()) };
        let named: Vec<&Identity> =
            filter.checked_positions_in(all)?.into_iter().map(|position| &all[position - 1]).collect();
        if named.iter().any(|identity| working.contains(identity)) {
            return Ok(());
        }
        Err(NoAdapter::NamedFails { origin: filter.origin, causes: named.iter().map(ToString::to_string).collect() })
    }

    /// Calls `start` on each adapter, in order of preference, until one call succeeds. If the device fails later, call
    /// [`Self::note_failure`], and then call this method again.
    pub fn open<T>(
        &mut self,
        make_descriptor: MakeDescriptor<'_>,
        start: impl Fn(&Candidate) -> Result<T, Fault>,
    ) -> Result<T, NoAdapter> {
        // Enumerate again for each attempt, since a failure may mean that a card or its driver has been replaced.
        loop {
            if let Some(time) = self.retry_at.filter(|&time| time > Instant::now()) {
                return Err(NoAdapter::NotYet(time));
            }
            let candidates = self.listed(make_descriptor)?;
            self.has_discrete = candidates.iter().any(|Candidate { identity, .. }| {
                identity.0.device_type == DeviceType::DiscreteGpu && !self.is_passed_over(identity)
            });
            if let Some(missing) = self.missing_from(&candidates) {
                self.note_failure(&missing, Fault::Unfit(GONE.to_owned()), ProvenLevel::Nothing);
                continue;
            }
            let candidate = self.best_of(candidates)?;
            if let Some(filter) = &mut self.filter {
                filter.last_chosen = Some(candidate.identity.clone());
            }
            log::info!("starting {}, driver {}", candidate.identity, candidate.identity.driver());
            match catching(|| start(&candidate)).flatten().inspect_err(|fault| log::warn!("it failed: {fault}")) {
                Ok(started) => return Ok(started),
                Err(fault) => self.note_failure(&candidate.identity, fault, ProvenLevel::Nothing),
            }
        }
    }

    /// Records a failure. Delays the next attempt if the driver may be in the middle of a reset.
    pub fn note_failure(&mut self, identity: &Identity, fault: Fault, proof: ProvenLevel) {
        let index =
            self.histories.iter().position(|history| history.identity == *identity).unwrap_or(self.histories.len());
        if index == self.histories.len() {
            self.histories.push(FailureHistory::new(identity.clone()));
        }
        let history = &mut self.histories[index];
        history.add(fault, proof, Instant::now());
        if history.has_worked && !history.is_abandoned() && (history.failed_starts > 0 || history.is_unreliable()) {
            self.retry_at = Some(Instant::now() + RETRY_DELAY);
        }
    }

    /// Records that the adapter in use is too slow. Returns whether a faster one will be chosen from now on, which is so
    /// if this one is integrated, there is a discrete card, and the user has expressed no preference.
    pub fn prefer_faster_than(&mut self, identity: &Identity) -> bool {
        let is_free_to_choose = self.filter.is_none() && self.power == PowerPreference::None;
        let has_faster = is_free_to_choose && self.has_discrete && identity.0.device_type == DeviceType::IntegratedGpu;
        if has_faster {
            self.power = PowerPreference::HighPerformance;
        }
        has_faster
    }

    /// Whether an adapter has failed often enough that others are now preferred.
    pub fn is_passed_over(&self, identity: &Identity) -> bool {
        self.history_of(identity).is_some_and(|history| history.is_abandoned() || history.is_unreliable())
    }

    /// One line of text for each adapter that is avoided because of its failures, giving its last fault.
    pub fn causes(&self) -> Vec<String> {
        let passed_over = self.histories.iter().filter(|history| self.is_passed_over(&history.identity));
        passed_over.map(|history| format!("{}: {}", history.identity, history.last_fault)).collect()
    }

    fn history_of(&self, identity: &Identity) -> Option<&FailureHistory> {
        self.histories.iter().find(|history| history.identity == *identity)
    }

    fn listed(&self, make_descriptor: MakeDescriptor<'_>) -> Result<Vec<Candidate>, NoAdapter> {
        match &self.filter {
            Some(filter) => matching_candidates(filter, Self::list(make_descriptor)),
            None => Ok(self.worth_listing(make_descriptor)),
        }
    }

    /// Finds an adapter that worked before but is no longer listed. A card disappears for some seconds during a driver
    /// update, and is worth waiting for.
    fn missing_from(&self, candidates: &[Candidate]) -> Option<Identity> {
        let in_use =
            self.histories.iter().filter(|history| history.has_worked && !self.is_passed_over(&history.identity));
        let mut identities = in_use.map(|history| history.identity.clone());
        identities.find(|identity| !candidates.iter().any(|candidate| candidate.identity == *identity))
    }

    fn best_of(&self, mut candidates: Vec<Candidate>) -> Result<Candidate, NoAdapter> {
        candidates.retain(|candidate| !self.history_of(&candidate.identity).is_some_and(FailureHistory::is_abandoned));
        let order =
            |candidate: &Candidate| (self.is_passed_over(&candidate.identity), rank(&candidate.identity, self.power));
        candidates.into_iter().min_by_key(order).ok_or_else(|| self.none_works())
    }

    /// Enumerates the adapters to choose from. GL is slow to initialise, so it is skipped unless it might offer a
    /// better adapter than the other APIs do.
    fn worth_listing(&self, make_descriptor: MakeDescriptor<'_>) -> Vec<Candidate> {
        let mut candidates = Candidate::all_of(Backends::PRIMARY, make_descriptor);
        let is_unbeatable = |Candidate { identity, .. }: &Candidate| {
            let may_be_outdone = identity.is_software() && gl_may_have_a_card();
            !self.is_passed_over(identity) && !may_be_outdone
        };
        if !candidates.iter().any(is_unbeatable) {
            candidates.extend(Candidate::all_of(Backends::GL, make_descriptor));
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

fn matching_candidates(filter: &AdapterFilter, all: Vec<Candidate>) -> Result<Vec<Candidate>, NoAdapter> {
    let identities: Vec<Identity> = all.iter().map(|candidate| candidate.identity.clone()).collect();
    let positions = filter.checked_positions_in(&identities)?;
    Ok((1..).zip(all).filter(|(position, _)| positions.contains(position)).map(|(_, candidate)| candidate).collect())
}

fn power_from_env() -> PowerPreference {
    PowerPreference::from_env().unwrap_or(PowerPreference::None)
}

/// Sort key for adapters: the lowest is tried first. An integrated GPU is already powered on and usually fast enough, so
/// it comes before a discrete one unless power is wanted. GL comes after other APIs, since it is slower and seldom
/// reports the device type. Software drivers come last.
fn rank(identity: &Identity, power: PowerPreference) -> (bool, bool, u8) {
    let wants_power = power == PowerPreference::HighPerformance;
    let by_kind = match identity.0.device_type {
        DeviceType::DiscreteGpu if wants_power => 0,
        DeviceType::IntegratedGpu => 1,
        DeviceType::DiscreteGpu => 2,
        DeviceType::VirtualGpu => 3,
        DeviceType::Other | DeviceType::Cpu => 4,
    };
    (identity.is_software(), identity.is_opengl(), by_kind)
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
        assert!(in_order.is_sorted_by(|a, b| rank(a, PowerPreference::None) < rank(b, PowerPreference::None)));
    }

    #[test]
    fn a_slow_integrated_card_gives_way_once_and_only_if_the_user_has_not_chosen_it() {
        let integrated = identity("Iris", DeviceType::IntegratedGpu, Backend::Vulkan);
        let laptop =
            || Adapters { has_discrete: true, power: PowerPreference::None, filter: None, ..Adapters::new(None) };
        let mut adapters = laptop();
        assert!(rank(&integrated, adapters.power) < rank(&card(), adapters.power));
        assert!(adapters.prefer_faster_than(&integrated));
        assert!(rank(&card(), adapters.power) < rank(&integrated, adapters.power));
        assert!(!adapters.prefer_faster_than(&integrated));

        assert!(!Adapters { has_discrete: false, ..laptop() }.prefer_faster_than(&integrated));
        assert!(!Adapters { power: PowerPreference::LowPower, ..laptop() }.prefer_faster_than(&integrated));
        let filter = Some(AdapterFilter::new("--adapter", "iris"));
        assert!(!Adapters { filter, ..laptop() }.prefer_faster_than(&integrated));
    }

    #[test]
    fn a_filter_is_a_position_or_words_of_the_description() {
        let matches = |text: &str| AdapterFilter::new("--adapter", text).matches(2, &card());
        for text in ["2", "3060", "geforce VULKAN", "discrete", &card().to_string()] {
            assert!(matches(text), "{text}");
        }
        for text in ["1", "3", "geforce gl", "software"] {
            assert!(!matches(text), "{text}");
        }
    }

    #[test]
    fn a_number_follows_its_card_through_a_changed_list_and_tells_twins_apart() {
        let other = identity("Iris", DeviceType::IntegratedGpu, Backend::Vulkan);
        let filter = AdapterFilter { last_chosen: Some(card()), ..AdapterFilter::new("--adapter", "2") };
        assert_eq!(filter.positions_in(&[card(), card()]), [2]);
        assert_eq!(filter.positions_in(&[card(), other.clone()]), [1]);
        assert!(filter.positions_in(&[other.clone(), other]).is_empty());
    }

    #[test]
    fn losses_that_are_far_apart_never_add_up() {
        let mut history = FailureHistory::new(card());
        let began = Instant::now();
        for step in 0..100 {
            history.add(Fault::Lost, ProvenLevel::Model, began + Duration::from_secs(300 * step));
            assert!(!history.is_abandoned());
            assert!(!history.is_unreliable());
        }
    }

    #[test]
    fn an_adapter_that_keeps_failing_makes_way_but_is_given_up_only_if_it_shows_nothing() {
        let mut history = FailureHistory::new(card());
        for _ in 0..=MAX_RECENT_FAILURES {
            history.add(Fault::Lost, ProvenLevel::Model, Instant::now());
        }
        assert!(history.is_unreliable());
        for _ in 0..MAX_FAILED_STARTS {
            assert!(!history.is_abandoned());
            history.add(Fault::Unfit("it is being reset".to_owned()), ProvenLevel::Nothing, Instant::now());
        }
        assert!(history.is_abandoned());
    }
}
