//! Runs a model in every execution that loom finds within a bound on preemptions.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use seniorobj::internal::testing::SeqCstAs;

use crate::{BackEnd, World, panics};

/// Far more steps than any model takes, so that reaching it means a call never ends.
const MAX_STEPS: usize = 10_000;

/// How to explore a model.
#[derive(Clone, Copy, Debug)]
pub struct Model {
    seq_cst: SeqCstAs,
    preemptions: usize,
    back_ends: &'static [BackEnd],
}

impl Model {
    /// For what must hold by release and acquire alone: any load may be stale.
    pub fn acquire_release(preemptions: usize) -> Self {
        Self { seq_cst: SeqCstAs::AcqRel, preemptions, back_ends: &[BackEnd::Mask] }
    }

    /// For what rests on the total order of `SeqCst` accesses. Weaker loads may still be stale.
    pub fn total_order(preemptions: usize) -> Self {
        Self { seq_cst: SeqCstAs::Ordered, ..Self::acquire_release(preemptions) }
    }

    /// Explores once with each back end, rather than with the mask alone.
    pub fn on_both_back_ends(self) -> Self {
        Self { back_ends: &[BackEnd::Mask, BackEnd::Minimum], ..self }
    }

    /// Runs `model` in each execution. `LOOM_MAX_PREEMPTIONS` overrides the bound.
    pub fn check(self, model: fn(&World)) {
        panics::watch();
        self.seq_cst.choose();
        let mut builder = loom::model::Builder::new();
        let bound = *builder.preemption_bound.get_or_insert(self.preemptions);
        builder.max_branches = MAX_STEPS;
        for &back_end in self.back_ends {
            let (start, executions) = (Instant::now(), Arc::new(AtomicUsize::new(0)));
            let counter = Arc::clone(&executions);
            builder.check(move || {
                counter.fetch_add(1, Relaxed);
                model(&World::new(back_end));
                panics::assert_none_was_swallowed();
            });
            let (executions, time) = (executions.load(Relaxed), start.elapsed());
            let seq_cst = self.seq_cst;
            println!("{back_end:?}, {seq_cst:?}, bound {bound}: {executions} in {time:.1?}");
            assert!(executions > 1, "the model's threads never meet");
        }
    }
}
