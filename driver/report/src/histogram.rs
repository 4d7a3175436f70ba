//! Percentiles of any number of times, in little memory.

use std::collections::BTreeMap;

/// A time keeps this many leading bits, which is within 0.2%.
const KEPT_BITS: u32 = 10;

#[derive(Default)]
pub struct Histogram {
    buckets: BTreeMap<u64, u64>,
    count: u64,
}

impl Histogram {
    pub fn add(&mut self, time: u64) {
        let dropped = (u64::BITS - time.leading_zeros()).saturating_sub(KEPT_BITS);
        *self.buckets.entry(time >> dropped << dropped).or_default() += 1;
        self.count += 1;
    }

    /// The least time that this many in a hundred do not exceed.
    pub fn percentile(&self, percent: u64) -> Option<u64> {
        let mut left = (self.count * percent).div_ceil(100).max(1);
        let is_reached = |count: u64| {
            left = left.saturating_sub(count);
            left == 0
        };
        self.buckets.keys().zip(self.buckets.values().copied().map(is_reached)).find(|it| it.1).map(|it| *it.0)
    }

    pub fn median(&self) -> Option<u64> {
        self.percentile(50)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_of_a_million_times_are_close_and_take_few_buckets() {
        let mut histogram = Histogram::default();
        assert_eq!(histogram.median(), None);
        (1..=1_000_000).for_each(|step| histogram.add(step * 100));
        for percent in [1, 50, 95, 99, 100] {
            let (found, exact) = (histogram.percentile(percent).unwrap(), percent * 1_000_000);
            assert!((exact - exact / 500..=exact).contains(&found), "{found} for {percent}");
        }
        assert!(histogram.buckets.len() < 10_000);
    }
}
