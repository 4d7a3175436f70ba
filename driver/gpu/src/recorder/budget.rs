//! How much of a submission is timed. A GPU times all; on lavapipe, each timestamp makes it visit every tile.

use parking_lot::Mutex;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Nothing,
    /// It is taken to start when it is submitted, and to end with its last pass.
    Passes,
    /// Its start and end too, each of which costs lavapipe a scene of its own.
    Edges,
}

/// Prices are nanoseconds of the run, and about fifty times the real cost. Only so much may be owed.
const MOST_DEBT: u64 = 300_000_000;
const EDGES_PRICE: u64 = 15_000_000;
const PASS_PRICE: u64 = 2_000_000;
/// In each lap. So an ordinary program has all its frames timed, however fast they come.
const FREE_PASSES: u64 = 4;

/// All contexts on a device share it.
#[derive(Default)]
pub struct Budget(Mutex<Debts>);

#[derive(Default)]
struct Debts {
    /// The times at which they will be paid off.
    edges: u64,
    passes: u64,
    lap: u64,
    skips_lap: bool,
    passes_in_lap: u64,
}

impl Budget {
    /// A lap is timed whole or not at all.
    pub fn grant(&self, lap: u64, now: u64) -> Detail {
        let mut debts = self.0.lock();
        if debts.lap != lap {
            let priced = std::mem::take(&mut debts.passes_in_lap).saturating_sub(FREE_PASSES);
            debts.passes = (debts.passes.max(now) + priced * PASS_PRICE).min(now + 4 * MOST_DEBT);
            (debts.lap, debts.skips_lap) = (lap, debts.passes > now + MOST_DEBT);
        }
        if debts.skips_lap {
            Detail::Nothing
        } else if debts.edges > now + MOST_DEBT {
            Detail::Passes
        } else {
            debts.edges = debts.edges.max(now) + EDGES_PRICE;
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

    /// Of 10,000 laps of a millisecond each.
    fn timed_laps(passes: u64) -> usize {
        let budget = Budget::default();
        let is_timed = |lap: &u64| budget.grant(*lap, lap * 1_000_000) != Detail::Nothing;
        (0..10_000).filter(is_timed).inspect(|_| (0..passes).for_each(|_| budget.count_pass())).count()
    }

    #[test]
    fn only_fast_frames_with_many_passes_are_sampled() {
        assert_eq!(timed_laps(FREE_PASSES), 10_000);
        assert!((500..520).contains(&timed_laps(FREE_PASSES + 10)));
    }
}
