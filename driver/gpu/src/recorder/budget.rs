//! How much of a submission is timed. A GPU times all; on lavapipe, each timestamp makes it visit every tile.

use parking_lot::Mutex;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Nothing,
    /// It is taken to start when it is submitted, and to end with its last pass.
    Passes,
    /// Its start and end too, and some of its runs of draws. Each of those costs lavapipe a scene of its own.
    Edges,
}

/// Prices are nanoseconds of the run: a hundred times the real cost, or more.
const EDGES_PRICE: i64 = 80_000_000;
const PASS_PRICE: i64 = 4_000_000;
/// A run starts with this much, so that a short one is timed whole.
const MOST_CREDIT: i64 = 800_000_000;
/// A lap with very many passes stops the timing for no longer than this.
const MOST_DEBT: i64 = 1_000_000_000;

/// All contexts on a device share it.
#[derive(Default)]
pub struct Budget(Mutex<Account>);

struct Account {
    for_edges: i64,
    for_passes: i64,
    lap: u64,
    lap_start: u64,
    last_duration: u64,
    passes_in_lap: i64,
}

impl Default for Account {
    fn default() -> Self {
        let (for_edges, for_passes) = (MOST_CREDIT, MOST_CREDIT);
        Self { for_edges, for_passes, lap: 0, lap_start: 0, last_duration: 0, passes_in_lap: 0 }
    }
}

impl Account {
    fn begin_lap(&mut self, lap: u64, now: u64) {
        let duration = now.saturating_sub(std::mem::replace(&mut self.lap_start, now));
        // One pause says nothing of what the next laps can afford.
        let earned = duration.min(std::mem::replace(&mut self.last_duration, duration)) as i64;
        // The first pass is free: it clears, and so visits every tile anyway.
        let spent = (std::mem::take(&mut self.passes_in_lap) - 1).max(0) * PASS_PRICE;
        self.for_passes = (self.for_passes + earned - spent).clamp(-MOST_DEBT, MOST_CREDIT);
        self.for_edges = (self.for_edges + earned).min(MOST_CREDIT);
        self.lap = lap;
    }
}

impl Budget {
    /// A lap is timed whole or not at all.
    pub fn grant(&self, lap: u64, now: u64) -> Detail {
        let mut account = self.0.lock();
        if lap > account.lap {
            account.begin_lap(lap, now);
        }
        if account.for_passes < 0 {
            Detail::Nothing
        } else if account.for_edges < EDGES_PRICE {
            Detail::Passes
        } else {
            account.for_edges -= EDGES_PRICE;
            Detail::Edges
        }
    }

    pub fn count_pass(&self) {
        self.0.lock().passes_in_lap += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MILLISECOND: u64 = 1_000_000;

    /// Of 10,000 laps, how many get their passes timed, and how many their edges too.
    fn timed_laps(passes: u64, start_of: impl Fn(u64) -> u64) -> (usize, usize) {
        let budget = Budget::default();
        let details = (0..10_000).map(|lap| budget.grant(lap, start_of(lap)));
        let timed = details.filter(|&detail| detail != Detail::Nothing);
        let timed: Vec<Detail> = timed.inspect(|_| (0..passes).for_each(|_| budget.count_pass())).collect();
        (timed.len(), timed.iter().filter(|&&detail| detail == Detail::Edges).count())
    }

    #[test]
    fn only_fast_frames_with_several_passes_are_sampled() {
        assert_eq!(timed_laps(1, |lap| lap * MILLISECOND), (10_000, 134));
        assert_eq!(timed_laps(5, |lap| lap * 16 * MILLISECOND).0, 10_000);
        assert_eq!(timed_laps(11, |lap| lap * MILLISECOND).0, 270);
        assert_eq!(timed_laps(11, |lap| lap * 80 * MILLISECOND), (10_000, 10_000));
    }

    #[test]
    fn a_pause_earns_nothing() {
        let with_pauses = |lap| lap * MILLISECOND + lap / 100 * 1000 * MILLISECOND;
        assert_eq!(timed_laps(11, with_pauses), timed_laps(11, |lap| lap * MILLISECOND));
    }
}
