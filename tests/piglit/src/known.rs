//! The list of known misses.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use crate::run::Status;

#[derive(Default)]
pub struct KnownMisses<'a> {
    misses: HashMap<&'a str, Status>,
    /// How many tests must run and not skip. Without it, the gate would pass a driver that has come to offer less.
    pub floor: usize,
    pub quick_floor: usize,
}

impl<'a> KnownMisses<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let (mut known, mut has_cause) = (Self::default(), false);
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("floor", count) => known.floor = count.parse()?,
                ("quick-floor", count) => known.quick_floor = count.parse()?,
                _ if line.is_empty() || line.starts_with('[') => has_cause = !line.is_empty(),
                (status, name) => {
                    let status = Status::from_name(status).with_context(|| format!("{line:?} has no status"))?;
                    ensure!(has_cause, "the known miss {name:?} has no [cause] above it");
                    ensure!(known.misses.insert(name, status).is_none(), "the known miss {name:?} is listed twice");
                }
            }
        }
        Ok(known)
    }

    pub fn status(&self, test: &str) -> Option<Status> {
        self.misses.get(test).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_miss_needs_a_cause_and_a_status() {
        let known = KnownMisses::parse("# note\nfloor 7\n[cause]\nfail spec@!opengl 1.0@a b\n").unwrap();
        assert_eq!(known.status("spec@!opengl 1.0@a b"), Some(Status::Fail));
        assert_eq!(known.floor, 7);
        assert!(KnownMisses::parse("[cause]\nfail a\n\nfail b").is_err());
        assert!(KnownMisses::parse("[cause]\nspec@a b").is_err());
    }
}
