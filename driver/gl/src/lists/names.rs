//! The lists of a share group.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use super::List;
use crate::prelude::*;

#[derive(Default)]
pub struct Shared(RwLock<Table>);

#[derive(Default)]
struct Table {
    /// Every name in use. Those that are not in `defined` are empty lists, which so cost no memory each.
    used: Ranges,
    defined: FxHashMap<GLuint, Arc<List>>,
}

impl Shared {
    #[inline]
    pub fn get(&self, name: GLuint) -> Option<Arc<List>> {
        self.0.read().defined.get(&name).cloned()
    }

    /// The list, even if it is still empty, so that it can take a label.
    pub fn object(&self, name: GLuint) -> Option<Arc<List>> {
        let mut table = self.0.write();
        table.used.contains(name.into()).then(|| table.defined.entry(name).or_default().clone())
    }

    pub fn exists(&self, name: GLuint) -> bool {
        self.0.read().used.contains(name.into())
    }

    pub fn define(&self, name: GLuint, list: Arc<List>) {
        let mut table = self.0.write();
        table.used.insert(name.into()..u64::from(name) + 1);
        table.defined.insert(name, list);
    }

    /// Makes `count` empty lists with consecutive names, and returns the first.
    pub fn generate(&self, count: u32) -> Option<GLuint> {
        let mut table = self.0.write();
        let first = table.used.first_gap(count.into())?;
        table.used.insert(first..first + u64::from(count));
        Some(first as GLuint)
    }

    pub fn delete(&self, first: GLuint, count: u32) {
        let names = u64::from(first)..u64::from(first) + u64::from(count);
        let mut table = self.0.write();
        table.used.remove(names.clone());
        if (count as usize) < table.defined.len() {
            (first..=first.saturating_add(count))
                .take(count as usize)
                .for_each(|name| drop(table.defined.remove(&name)));
        } else {
            table.defined.retain(|&name, _| !names.contains(&name.into()));
        }
    }
}

/// Ranges that neither overlap nor touch: the end of each by its start.
#[derive(Default)]
struct Ranges(BTreeMap<u64, u64>);

impl Ranges {
    fn contains(&self, name: u64) -> bool {
        self.0.range(..=name).next_back().is_some_and(|(_, &end)| name < end)
    }

    /// Takes out the ranges that overlap or touch `names`, and returns the span of them all.
    fn take_around(&mut self, mut names: Range<u64>) -> Range<u64> {
        while let Some((&start, &end)) = self.0.range(..=names.end).next_back().filter(|(_, end)| **end >= names.start)
        {
            self.0.remove(&start);
            names = names.start.min(start)..names.end.max(end);
        }
        names
    }

    fn insert(&mut self, names: Range<u64>) {
        let span = self.take_around(names);
        self.0.insert(span.start, span.end);
    }

    fn remove(&mut self, names: Range<u64>) {
        if !names.is_empty() {
            let span = self.take_around(names.clone());
            self.0.extend(
                [(span.start, names.start), (names.end, span.end)].into_iter().filter(|(start, end)| start < end),
            );
        }
    }

    fn first_gap(&self, count: u64) -> Option<u64> {
        let mut candidate = 1;
        for (&start, &end) in &self.0 {
            if candidate + count <= start {
                break;
            }
            candidate = end;
        }
        (candidate + count <= 1 << 32).then_some(candidate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn deleted_names_leave_a_gap_that_is_used_when_it_fits() {
        let lists = Shared::default();
        assert_eq!(lists.generate(10), Some(1));
        lists.delete(3, 4);
        assert_eq!([2, 3, 6, 7].map(|name| lists.exists(name)), [true, false, false, true]);
        assert_eq!(lists.generate(5), Some(11));
        assert_eq!(lists.generate(4), Some(3));
    }

    #[test]
    fn names_run_out_at_the_top() {
        let lists = Shared::default();
        lists.define(u32::MAX, Arc::default());
        assert_eq!(lists.generate(i32::MAX as u32), Some(1));
        assert_eq!(lists.generate(i32::MAX as u32), Some(1 << 31));
        assert_eq!(lists.generate(1), None);
        lists.delete(u32::MAX, 9);
        assert!(lists.get(u32::MAX).is_none());
        assert_eq!(lists.generate(1), Some(u32::MAX));
    }
}
