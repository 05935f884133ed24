//! A queue whose pushes are ordered as they reach the front.
//!
//! A push can be next if no waiting push returned before it began, and it began before the
//! deadline. Of those with the wanted value the one that returns first is never worse, since any
//! other could take its place later. So the order of the pops settles everything.

use super::ledger::{Deferred, Ledger, ValueId, Want, in_time_order};
use crate::history::NEVER;
use crate::search::{Machine, Move};

pub(crate) struct Fifo(Ledger);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Line {
    /// The pushes that no other waiting push precedes, earliest return first.
    waiting: Vec<usize>,
    unopened: usize,
    /// The push that a peek has shown to be at the front.
    front: Option<usize>,
    /// The latest start among the calls placed.
    now: u64,
}

impl From<Ledger> for Fifo {
    fn from(ledger: Ledger) -> Self {
        Self(ledger)
    }
}

impl Fifo {
    fn first_return(&self, line: &Line) -> u64 {
        line.waiting.first().map_or(NEVER, |&push| self.0.pushes[push].returned)
    }

    fn refill(&self, line: &mut Line) {
        let pushes = &self.0.pushes;
        while let Some(push) = pushes.get(line.unopened) {
            if push.called > self.first_return(line) {
                break;
            }
            let at = line.waiting.partition_point(|&other| pushes[other].returned <= push.returned);
            line.waiting.insert(at, line.unopened);
            line.unopened += 1;
        }
    }

    /// The pushes that can be at the front, the best first.
    fn fronts(&self, line: &Line, deadline: u64) -> impl Iterator<Item = usize> {
        let waiting = if line.front.is_some() { &[][..] } else { &line.waiting };
        let begun =
            waiting.iter().copied().filter(move |&push| self.0.pushes[push].called <= deadline);
        line.front.into_iter().chain(begun)
    }

    /// The push that the call of `step` sees at the front.
    fn seen_by(&self, line: &Line, step: Move) -> Option<usize> {
        let mut fronts = self.fronts(line, step.deadline);
        let holds = |push: usize, value: ValueId| self.0.pushes[push].value == value;
        match self.0.wants[step.position].0 {
            Want::Pop(value) | Want::Peek(value) => fronts.find(|&push| holds(push, value)),
            // Only the value that holds the others up is worth a pending pop.
            Want::Any => fronts.next().filter(|&push| {
                let returned = self.0.pushes[push].returned;
                line.front.is_some() || (returned != NEVER && returned == self.first_return(line))
            }),
            Want::Empty | Want::Nothing => None,
        }
    }
}

impl Machine for Fifo {
    type State = Line;

    fn init(&self) -> Line {
        let mut line = Line { waiting: Vec::new(), unopened: 0, front: None, now: 0 };
        self.refill(&mut line);
        line
    }

    fn step(&self, line: &Line, step: Move) -> Option<Line> {
        let (want, called) = self.0.wants[step.position];
        let now = line.now.max(called);
        if want == Want::Empty {
            return (line.front.is_none() && now <= self.first_return(line)).then(|| line.clone());
        }
        let seen = self.seen_by(line, step)?;
        let mut next = Line {
            waiting: Vec::with_capacity(line.waiting.len() + 2),
            unopened: line.unopened,
            front: matches!(want, Want::Peek(_)).then_some(seen),
            now,
        };
        next.waiting.extend(line.waiting.iter().filter(|&&push| push != seen));
        self.refill(&mut next);
        Some(next)
    }
}

impl Deferred for Fifo {
    const IGNORES_CLOCK: bool = true;

    /// Gives each call the earliest instant that the calls before it leave.
    fn with_pushes(&self, moves: &[Move], until: u64) -> Vec<usize> {
        let pushes = &self.0.pushes;
        let (mut line, mut timed, mut is_placed) =
            (self.init(), Vec::new(), vec![false; pushes.len()]);
        let (mut pushed_at, mut seen_at) = (0, 0);
        for &step in moves {
            let (want, called) = self.0.wants[step.position];
            if let Some(push) = self.seen_by(&line, step).filter(|&push| !is_placed[push]) {
                is_placed[push] = true;
                pushed_at = pushes[push].called.max(pushed_at);
                timed.push((pushed_at, pushes[push].position));
            }
            seen_at = called.max(seen_at).max(pushed_at);
            if want == Want::Empty {
                pushed_at = seen_at;
            }
            timed.push((seen_at, step.position));
            line = self.step(&line, step).expect("the search made this move");
        }
        let left = pushes
            .iter()
            .zip(is_placed)
            .filter(|(push, is_placed)| !is_placed && push.returned <= until);
        timed.extend(left.map(|(push, _)| (push.called.max(pushed_at), push.position)));
        in_time_order(timed)
    }

    fn next_to_leave(&self, line: &Line, deadline: u64) -> Vec<usize> {
        self.fronts(line, deadline).map(|push| self.0.pushes[push].position).collect()
    }
}
