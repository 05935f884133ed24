//! A stack whose pushes are ordered as they are popped. It cannot run a peek.
//!
//! A pop takes effect as early as it can, and its push as late as it can. Every other push that
//! must take effect before that pop is then moved before that push.

use super::ledger::{Deferred, Ledger, Want, in_time_order};
use crate::history::NEVER;
use crate::search::{Machine, Move};

pub(crate) struct Lifo(Ledger);

/// A push that is not yet popped, and the last instant left to it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Waiting {
    latest: u64,
    push: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Pile {
    /// Those that began by `now`, sorted.
    waiting: Vec<Waiting>,
    unopened: usize,
    /// The instant of the last pop.
    now: u64,
}

impl From<Ledger> for Lifo {
    fn from(ledger: Ledger) -> Self {
        Self(ledger)
    }
}

impl Lifo {
    /// The pushes that are not in `pile` yet but began by `time`.
    fn arriving(&self, pile: &Pile, time: u64) -> impl Iterator<Item = Waiting> {
        let unopened = self.0.pushes.iter().enumerate().skip(pile.unopened);
        let begun = unopened.take_while(move |(_, push)| push.called <= time);
        begun.map(|(push, call)| Waiting { latest: call.returned, push })
    }

    /// The pushes that might be on top.
    fn tops(&self, pile: &Pile, deadline: u64) -> impl Iterator<Item = Waiting> {
        // The latest start among the pushes that are surely in the stack, from the top down.
        let mut floor = 0;
        let uncovered = pile.waiting.iter().rev().copied().take_while(move |waiting| {
            if waiting.latest < pile.now {
                floor = self.0.pushes[waiting.push].called.max(floor);
            }
            floor <= waiting.latest
        });
        uncovered.chain(self.arriving(pile, deadline))
    }

    /// The pushes that the call of `step` might pop, the likeliest first.
    fn choices(&self, pile: &Pile, step: Move) -> Vec<Waiting> {
        let (want, called) = self.0.wants[step.position];
        let is_wanted = |top: &Waiting| match want {
            Want::Pop(value) => self.0.pushes[top.push].value == value,
            _ => want == Want::Any && top.latest != NEVER,
        };
        let mut choices: Vec<_> = self.tops(pile, step.deadline).filter(is_wanted).collect();
        let now = pile.now.max(called);
        choices.sort_by_key(|top| (self.0.pushes[top.push].called > now, top.latest.abs_diff(now)));
        choices
    }

    /// The pile after `step`, and the push that it popped.
    fn pop(&self, pile: &Pile, step: Move) -> Option<(Pile, Waiting)> {
        let pushes = &self.0.pushes;
        let top = *self.choices(pile, step).get(step.way)?;
        let now = pile.now.max(self.0.wants[step.position].1).max(pushes[top.push].called);
        let pushed_at = top.latest.min(now);

        let mut waiting = pile.waiting.clone();
        waiting.extend(self.arriving(pile, now));
        let unopened = pile.unopened + waiting.len() - pile.waiting.len();
        waiting.retain(|other| other.push != top.push);
        for other in waiting.iter_mut().filter(|other| (pushed_at..now).contains(&other.latest)) {
            if pushes[other.push].called > pushed_at {
                return None;
            }
            other.latest = pushed_at;
        }
        waiting.sort();
        Some((Pile { waiting, unopened, now }, Waiting { latest: pushed_at, ..top }))
    }
}

impl Machine for Lifo {
    type State = Pile;

    fn init(&self) -> Pile {
        Pile { waiting: Vec::new(), unopened: 0, now: 0 }
    }

    fn step(&self, pile: &Pile, step: Move) -> Option<Pile> {
        let (want, called) = self.0.wants[step.position];
        if want != Want::Empty {
            return self.pop(pile, step).map(|(pile, _)| pile);
        }
        let now = pile.now.max(called);
        let mut unpopped = pile.waiting.iter().copied().chain(self.arriving(pile, now));
        unpopped.all(|push| push.latest >= now).then(|| pile.clone())
    }

    fn ways(&self, pile: &Pile, step: Move) -> usize {
        self.choices(pile, step).len()
    }
}

impl Deferred for Lifo {
    const IGNORES_CLOCK: bool = false;

    /// At one instant the pops come first, each after its push if that shares the instant. Then come
    /// the calls that find nothing, and then the other pushes, the last to leave first.
    fn with_pushes(&self, moves: &[Move], until: u64) -> Vec<usize> {
        let position = |waiting: Waiting| self.0.pushes[waiting.push].position;
        let (mut pile, mut pops, mut empties, mut earlier) =
            (self.init(), Vec::new(), Vec::new(), Vec::new());
        for &step in moves {
            let Some((next, push)) = self.pop(&pile, step) else {
                empties.push((pile.now.max(self.0.wants[step.position].1), step.position));
                continue;
            };
            pile = next;
            let list = if push.latest == pile.now { &mut pops } else { &mut earlier };
            list.push((push.latest, position(push)));
            pops.push((pile.now, step.position));
        }
        let left = pile.waiting.iter().copied().chain(self.arriving(&pile, until));
        let left =
            left.filter(|push| push.latest <= until).map(|push| (push.latest, position(push)));
        in_time_order(
            pops.into_iter().chain(empties).chain(left).chain(earlier.into_iter().rev()).collect(),
        )
    }

    fn next_to_leave(&self, pile: &Pile, deadline: u64) -> Vec<usize> {
        self.tops(pile, deadline).map(|top| self.0.pushes[top.push].position).collect()
    }
}
