//! The list of known misses.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use crate::run::Status;

pub struct KnownMisses<'a>(HashMap<&'a str, Status>);

impl<'a> KnownMisses<'a> {
    pub fn parse(text: &'a str) -> Result<Self> {
        let mut misses = HashMap::new();
        let mut has_cause = false;
        for line in text.lines().filter(|line| !line.starts_with('#')) {
            if line.is_empty() || line.starts_with('[') {
                has_cause = !line.is_empty();
                continue;
            }
            let miss = line.split_once(' ').and_then(|(status, name)| Some((name, Status::from_name(status)?)));
            let (name, status) = miss.with_context(|| format!("the known miss {line:?} has no status"))?;
            ensure!(has_cause, "the known miss {name:?} has no [cause] above it");
            ensure!(misses.insert(name, status).is_none(), "the known miss {name:?} is listed twice");
        }
        Ok(Self(misses))
    }

    pub fn status(&self, test: &str) -> Option<Status> {
        self.0.get(test).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_miss_needs_a_cause_and_a_status() {
        let known = KnownMisses::parse("# note\n[cause]\nfail spec@!opengl 1.0@a b\n").unwrap();
        assert_eq!(known.status("spec@!opengl 1.0@a b"), Some(Status::Fail));
        assert!(KnownMisses::parse("[cause]\nfail a\n\nfail b").is_err());
        assert!(KnownMisses::parse("[cause]\nspec@a b").is_err());
    }
}
