//! Sums of time by a key, of which a program can make any number.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// At this many keys, the cheaper half is forgotten.
const MOST_KEYS: usize = 1 << 14;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Total {
    pub time: u64,
    /// Calls, passes or draws, as the key has it.
    pub count: u64,
    /// Bytes or vertices.
    pub amount: u64,
    /// How many frames it has had a part in, and the first and the last of those.
    pub frames: u64,
    pub first: u64,
    pub last: u64,
}

pub struct Totals<K>(FxHashMap<K, Total>);

impl<K> Default for Totals<K> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Hash + Ord> Totals<K> {
    /// Frames come in rising order.
    pub fn add(&mut self, key: K, frame: u64, time: u64, count: u64, amount: u64) {
        if self.0.len() == MOST_KEYS {
            let mut entries: Vec<(K, Total)> = self.0.drain().collect();
            entries.sort_by_key(|(_, total)| Reverse(total.time));
            self.0.extend(entries.into_iter().take(MOST_KEYS / 2));
        }
        let total = self.0.entry(key).or_insert(Total { first: frame, ..Total::default() });
        total.time = total.time.saturating_add(time);
        total.count = total.count.saturating_add(count);
        total.amount = total.amount.saturating_add(amount);
        total.frames += u64::from(std::mem::replace(&mut total.last, frame) != frame);
    }

    pub fn get(&self, key: &K) -> Total {
        self.0.get(key).copied().unwrap_or_default()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&K, &Total)> {
        self.0.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&K, &mut Total)> {
        self.0.iter_mut()
    }

    pub fn costliest_first(&self) -> Vec<(&K, &Total)> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_by_key(|&(key, total)| (Reverse((total.time, total.count)), key));
        entries
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn endless_keys_take_bounded_room_and_the_costliest_stays() {
        let mut totals = Totals::default();
        totals.add(0, 1, 1000, 1, 0);
        (1..5 * MOST_KEYS).for_each(|key| totals.add(key, 1, 1, 1, 0));
        totals.add(0, 7, 1000, 1, 0);
        assert!(totals.0.len() <= MOST_KEYS);
        assert_eq!(totals.get(&0), Total { time: 2000, count: 2, amount: 0, frames: 2, first: 1, last: 7 });
    }
}
