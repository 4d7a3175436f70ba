//! Reads the marks of a submission as spans, and shares each pass's time among the programs and lists that drew in it.

use rustc_hash::FxHashMap;
use scoria_profile::record::{Mark, Object, Owner, Submission, Work};

const MOST_OWNERS: usize = 1 << 14;
/// GL allows no more. A context whose submission failed may have left some open.
const MOST_OPEN_GROUPS: usize = 64;

pub struct GpuSpan<'a> {
    pub start: u64,
    pub end: u64,
    pub kind: GpuSpanKind<'a>,
}

pub enum GpuSpanKind<'a> {
    /// With each owner's part of its time. What is left was for compiling.
    Pass {
        target: Object,
        size: [u32; 2],
        shares: Vec<(&'a Work, u64)>,
    },
    Run {
        work: &'a Work,
        compiles: bool,
    },
    Group(String),
}

#[derive(Default)]
pub struct Submissions {
    /// The time of one draw, from the latest runs that were timed, and how many have been.
    draw_times: FxHashMap<Owner, (f64, u64)>,
    /// For each context, the name and start of its open groups.
    groups: FxHashMap<u32, Vec<(String, u64)>>,
}

impl Submissions {
    pub fn spans<'a>(&mut self, submission: &'a Submission) -> Vec<GpuSpan<'a>> {
        let (mut spans, mut pass, mut run_start) = (Vec::new(), None, 0);
        let mut groups = self.groups.remove(&submission.context).unwrap_or_default();
        // Within the pass: each owner's draws that were timed and their time, and the time of compiles.
        let (mut timed, mut compiling) = (FxHashMap::<Owner, (u64, u64)>::default(), 0);
        for &(end, ref mark) in &submission.marks {
            match mark {
                Mark::Edge => {}
                &Mark::PassBegin { target, size } => pass = Some((end, target, size)),
                Mark::PassEnd(work) => {
                    let Some((start, target, size)) = pass.take() else { continue };
                    let time = end.saturating_sub(start).saturating_sub(std::mem::take(&mut compiling));
                    let shares = self.share(time, work, &std::mem::take(&mut timed));
                    spans.push(GpuSpan { start, end, kind: GpuSpanKind::Pass { target, size, shares } });
                }
                Mark::RunBegin => run_start = end,
                &Mark::RunEnd { ref work, has_new_pipeline: compiles } => {
                    let time = end.saturating_sub(run_start);
                    let (draws, sum) = timed.entry(work.owner).or_default();
                    *draws += work.draws;
                    *(if compiles { &mut compiling } else { sum }) += time;
                    if !compiles {
                        self.learn(work, time);
                    }
                    spans.push(GpuSpan { start: run_start, end, kind: GpuSpanKind::Run { work, compiles } });
                }
                Mark::GroupBegin(name) => groups.extend((groups.len() < MOST_OPEN_GROUPS).then(|| (name.clone(), end))),
                Mark::GroupEnd => {
                    spans.extend(groups.pop().map(|(name, start)| GpuSpan {
                        start,
                        end,
                        kind: GpuSpanKind::Group(name),
                    }));
                }
            }
        }
        if !groups.is_empty() {
            self.groups.insert(submission.context, groups);
        }
        spans
    }

    fn learn(&mut self, work: &Work, time: u64) {
        if self.draw_times.len() == MOST_OWNERS {
            self.draw_times.clear();
        }
        let latest = time as f64 / work.draws.max(1) as f64;
        let (known, runs) = self.draw_times.entry(work.owner).or_default();
        // The second run replaces the first, which met cold caches and untouched memory.
        *known += (latest - *known) / (*runs).clamp(1, 4) as f64;
        *runs += 1;
    }

    /// Draws that were timed get their own time, and the others share the rest by what such draws took before.
    fn share<'a>(&self, time: u64, work: &'a [Work], timed: &FxHashMap<Owner, (u64, u64)>) -> Vec<(&'a Work, u64)> {
        let known: Vec<f64> = work.iter().filter_map(|work| Some(self.draw_times.get(&work.owner)?.0)).collect();
        let usual = known.iter().sum::<f64>() / known.len().max(1) as f64;
        let timed = |work: &Work| timed.get(&work.owner).copied().unwrap_or_default();
        let weight = |work: &Work| {
            let draw_time = self.draw_times.get(&work.owner).map_or(usual, |&(time, _)| time).max(1.0);
            work.draws.saturating_sub(timed(work).0) as f64 * draw_time
        };
        let rest = time.saturating_sub(work.iter().map(|work| timed(work).1).sum());
        let per_weight = rest as f64 / work.iter().map(weight).sum::<f64>().max(1.0);
        work.iter().map(|work| (work, timed(work).1 + (weight(work) * per_weight) as u64)).collect()
    }
}

#[cfg(test)]
mod tests {
    use scoria_profile::record::ObjectKind;

    use super::*;

    fn work(name: u32, draws: u64) -> Work {
        let program = Object { kind: ObjectKind::Program, share_group: 1, name };
        Work { owner: Owner { program, list: None }, draws, ..Work::default() }
    }

    fn submission(marks: Vec<(u64, Mark)>) -> Submission {
        Submission { lap: 0, context: 1, marks, statistics: None }
    }

    fn shares(submissions: &mut Submissions, runs: &[(u64, u64, Work, bool)], end: u64, all: Vec<Work>) -> Vec<u64> {
        let mut marks = vec![(0, Mark::PassBegin { target: Object::default(), size: [1, 1] })];
        for (start, end, work, has_new_pipeline) in runs.iter().cloned() {
            marks.extend([(start, Mark::RunBegin), (end, Mark::RunEnd { work, has_new_pipeline })]);
        }
        marks.push((end, Mark::PassEnd(all)));
        match submissions.spans(&submission(marks)).pop().unwrap().kind {
            GpuSpanKind::Pass { shares, .. } => shares.iter().map(|share| share.1).collect(),
            _ => panic!("a pass ends last"),
        }
    }

    #[test]
    fn a_pass_is_shared_by_what_its_draws_took_when_they_were_timed() {
        let submissions = &mut Submissions::default();
        let runs = [(0, 5000, work(1, 1), true), (5000, 5900, work(1, 1), false), (5900, 6000, work(2, 10), false)];
        assert_eq!(shares(submissions, &runs, 6000, vec![work(1, 2), work(2, 10)]), [900, 100]);
        assert_eq!(shares(submissions, &[], 2200, vec![work(1, 1), work(2, 20)]), [1800, 400]);
    }

    #[test]
    fn an_owners_first_time_counts_only_until_it_has_another() {
        let submissions = &mut Submissions::default();
        let both = || vec![work(1, 1), work(2, 1)];
        for first in [9000, 100] {
            let runs = [(0, first, work(1, 1), false), (first, first + 300, work(2, 1), false)];
            shares(submissions, &runs, first + 300, both());
        }
        assert_eq!(shares(submissions, &[], 400, both()), [100, 300]);
    }

    #[test]
    fn a_group_may_span_submissions() {
        let mut submissions = Submissions::default();
        assert!(submissions.spans(&submission(vec![(3, Mark::GroupBegin("a".into()))])).is_empty());
        let last = submission(vec![(8, Mark::GroupEnd), (9, Mark::GroupEnd)]);
        let spans = submissions.spans(&last);
        assert!(matches!(&spans[..], [GpuSpan { start: 3, end: 8, kind: GpuSpanKind::Group(name) }] if name == "a"));
    }
}
