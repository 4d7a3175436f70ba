//! The list of known misses.

use std::collections::HashMap;

use anyhow::{Context, Result, anyhow, ensure};
use clap::ValueEnum;

use crate::device::Device;
use crate::run::Status;

#[derive(Default)]
pub struct KnownMisses<'a> {
    misses: HashMap<&'a str, Status>,
    /// How many tests must run and not skip. Without it, the gate would pass a driver that has come to offer less.
    pub floor: usize,
    pub quick_floor: usize,
}

impl<'a> KnownMisses<'a> {
    /// Misses that follow a line `on NAME...` count only for those devices.
    pub fn parse(text: &'a str, device: Device) -> Result<Self> {
        let (mut known, mut has_cause, mut applies) = (Self::default(), false, true);
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("floor", count) => known.floor = count.parse()?,
                ("quick-floor", count) => known.quick_floor = count.parse()?,
                ("on", names) => {
                    let devices = names.split(' ').map(|name| Device::from_str(name, false).map_err(|it| anyhow!(it)));
                    applies = devices.collect::<Result<Vec<_>>>()?.contains(&device);
                }
                _ if line.is_empty() || line.starts_with('[') => has_cause = !line.is_empty(),
                (status, name) => {
                    let status = Status::from_name(status).with_context(|| format!("{line:?} has no status"))?;
                    ensure!(has_cause, "the known miss {name:?} has no [cause] above it");
                    ensure!(
                        !applies || known.misses.insert(name, status).is_none(),
                        "the known miss {name:?} is listed twice"
                    );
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
        let known = KnownMisses::parse("# note\nfloor 7\n[cause]\nfail spec@!opengl 1.0@a b\n", Device::Usual).unwrap();
        assert_eq!(known.status("spec@!opengl 1.0@a b"), Some(Status::Fail));
        assert_eq!(known.floor, 7);
        assert!(KnownMisses::parse("[cause]\nfail a\n\nfail b", Device::Usual).is_err());
        assert!(KnownMisses::parse("[cause]\nspec@a b", Device::Usual).is_err());
    }

    #[test]
    fn a_miss_may_be_known_only_on_some_devices() {
        let text = "[cause]\nfail a\non bare discrete\n[cause]\nfail b";
        let known = |device| ["a", "b"].map(|name| KnownMisses::parse(text, device).unwrap().status(name).is_some());
        assert_eq!([Device::Usual, Device::Discrete].map(known), [[true, false], [true, true]]);
        assert!(KnownMisses::parse("on nothing", Device::Usual).is_err());
    }
}
