//! The schedule of the paper's stale-cohort lower bound.

use std::collections::VecDeque;

use crate::paper::Milestone::{Installing, Published, Publishing, Served, Serving};
use crate::paper::Stage;
use crate::runner::ThreadId;

/// Plays one phase per senior, and gives the victim after it has returned.
///
/// In each, the victim finishes a senior and so opens the guard. All remaining `helpers` get
/// ready to install the oldest of them, the victim publishes, and they go ahead one by one.
pub fn stale_cohorts(stage: &Stage<'_>, seniors: u64, helpers: u64) -> ThreadId {
    let seniors: Vec<_> = (0..seniors).map(|_| stage.arrive()).collect();
    let victim = stage.arrive();
    let mut cohort: VecDeque<_> = (0..helpers).map(|_| stage.arrive()).collect();
    for senior in seniors {
        stage.reach(senior, Serving);
        stage.until(victim, Served);
        stage.reach(victim, Publishing);
        stage.finish(senior);

        for milestone in [Published, Installing] {
            for &helper in &cohort {
                stage.reach(helper, milestone);
            }
        }
        stage.reach(victim, Published);
        for &helper in &cohort {
            let before = stage.tenures().len();
            stage.step(helper);
            if stage.tenures().len() > before {
                stage.until(victim, Published);
            }
        }
        cohort.pop_front().into_iter().for_each(|installed| stage.finish(installed));
    }
    stage.finish(victim);
    victim
}
