//! What each call cost.

/// The cost of one [`call`](super::call), so far.
///
/// A call that draws several tickets, such as a long batch, sums over them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CallCounts {
    /// All its shared-memory steps.
    pub steps: u64,
    /// Those after `Ticketed` and before `Withdrawn`.
    pub ticketed_steps: u64,
    /// Those inside a service: running a thunk or applying a log, its own included.
    pub service_steps: u64,
    /// The services it began.
    pub tenures: u64,
    /// The tickets it drew.
    pub tickets: u64,
    /// The calls on the same lock that had drawn a ticket and had not withdrawn when it was `Ticketed`.
    pub seniority: u64,
    /// The execution's step count just before its first step.
    pub began: u64,
    /// The execution's step count just after its last step, once it has returned or panicked.
    pub ended: Option<u64>,
}

impl CallCounts {
    /// Its steps outside services.
    pub fn steps_outside_services(&self) -> u64 {
        self.steps - self.service_steps
    }

    /// The steps that Algorithm 1 itself took: with a ticket, and outside services.
    pub fn management_steps(&self) -> u64 {
        self.ticketed_steps.saturating_sub(self.service_steps)
    }
}

/// A call under way. Callbacks may nest tickets and services inside it.
#[derive(Default)]
struct Open {
    index: usize,
    tickets: u32,
    services: u32,
}

/// One thread's calls. Steps go to the innermost, or to none between calls.
#[derive(Default)]
pub(super) struct Ledger {
    calls: Vec<CallCounts>,
    open: Vec<Open>,
}

impl Ledger {
    pub(super) fn calls(&self) -> &[CallCounts] {
        &self.calls
    }

    fn innermost(&mut self) -> Option<(&mut Open, &mut CallCounts)> {
        let open = self.open.last_mut()?;
        let counts = &mut self.calls[open.index];
        Some((open, counts))
    }

    pub(super) fn begin(&mut self, now: u64) {
        self.open.push(Open { index: self.calls.len(), ..Open::default() });
        self.calls.push(CallCounts { began: now, ..CallCounts::default() });
    }

    pub(super) fn end(&mut self, now: u64) {
        let open = self.open.pop().expect("a call ends after it began");
        self.calls[open.index].ended = Some(now);
    }

    pub(super) fn count_step(&mut self, now: u64) {
        let Some((open, counts)) = self.innermost() else { return };
        if counts.steps == 0 {
            counts.began = now;
        }
        counts.steps += 1;
        counts.ticketed_steps += u64::from(open.tickets > 0);
        counts.service_steps += u64::from(open.services > 0);
    }

    pub(super) fn draw_ticket(&mut self, seniority: u64) {
        let Some((open, counts)) = self.innermost() else { return };
        open.tickets += 1;
        counts.tickets += 1;
        counts.seniority += seniority;
    }

    pub(super) fn withdraw(&mut self) {
        let Some((open, _)) = self.innermost() else { return };
        open.tickets -= 1;
    }

    pub(super) fn begin_service(&mut self) {
        let Some((open, counts)) = self.innermost() else { return };
        open.services += 1;
        counts.tenures += 1;
    }

    pub(super) fn end_service(&mut self) {
        let Some((open, _)) = self.innermost() else { return };
        open.services -= 1;
    }
}
