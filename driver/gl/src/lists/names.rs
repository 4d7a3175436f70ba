//! The lists of a share group.

use std::sync::Arc;

use parking_lot::RwLock;
use rustc_hash::FxHashMap;

use super::List;
use crate::objects::Ranges;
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
        table.used.contains(name).then(|| table.defined.entry(name).or_default().clone())
    }

    pub fn exists(&self, name: GLuint) -> bool {
        self.0.read().used.contains(name)
    }

    pub fn define(&self, name: GLuint, list: Arc<List>) -> Result<()> {
        let mut table = self.0.write();
        table.defined.try_reserve(1)?;
        table.used.insert(name, 1);
        table.defined.insert(name, list);
        Ok(())
    }

    /// Makes `count` empty lists with consecutive names, and returns the first.
    pub fn generate(&self, count: u32) -> Option<GLuint> {
        let mut table = self.0.write();
        let first = table.used.gaps_from(1).find(|gap| gap.end - gap.start >= count.into())?.start as GLuint;
        table.used.insert(first, count);
        Some(first)
    }

    pub fn delete(&self, first: GLuint, count: u32) {
        let names = u64::from(first)..u64::from(first) + u64::from(count);
        let mut table = self.0.write();
        table.used.remove(first, count);
        if (count as usize) < table.defined.len() {
            (first..=first.saturating_add(count))
                .take(count as usize)
                .for_each(|name| drop(table.defined.remove(&name)));
        } else {
            table.defined.retain(|&name, _| !names.contains(&name.into()));
        }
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
        lists.define(u32::MAX, Arc::default()).unwrap();
        assert_eq!(lists.generate(i32::MAX as u32), Some(1));
        assert_eq!(lists.generate(i32::MAX as u32), Some(1 << 31));
        assert_eq!(lists.generate(1), None);
        lists.delete(u32::MAX, 9);
        assert!(lists.get(u32::MAX).is_none());
        assert_eq!(lists.generate(1), Some(u32::MAX));
    }
}
