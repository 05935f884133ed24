//! Orders the values of a queue from the front.
//!
//! Value A must be ahead of B if A's push ends before B's begins, or if A is seen at the front
//! before B's last call begins. A value with nothing ahead of it can go first.

use super::lives::Life;
use crate::history::NEVER;

/// Insertion gives way to a general sort after this many moves for each item.
const MOVES_PER_ITEM: usize = 16;

/// Lives sorted by one of their times, with a cursor that only moves forward.
struct Sweep {
    order: Vec<(u64, usize)>,
    at: usize,
}

/// In a queue every kind of time comes in about the order of the pushes, which suits insertion.
fn sort_nearly_sorted(items: &mut [(u64, usize)]) {
    let mut moves_left = MOVES_PER_ITEM * items.len();
    for end in 1..items.len() {
        let (item, mut at) = (items[end], end);
        while at > 0 && items[at - 1].0 > item.0 {
            items[at] = items[at - 1];
            at -= 1;
        }
        items[at] = item;
        let Some(left) = moves_left.checked_sub(end - at) else { return items.sort_unstable() };
        moves_left = left;
    }
}

impl Sweep {
    fn new(lives: &[Life], time: impl Fn(&Life) -> u64) -> Self {
        let mut order: Vec<_> = lives.iter().map(time).zip(0..).collect();
        sort_nearly_sorted(&mut order);
        Self { order, at: 0 }
    }

    /// Passes the next life if its time is at most `limit`.
    fn next_until(&mut self, limit: u64) -> Option<usize> {
        let &(_, life) = self.order.get(self.at).filter(|&&(time, _)| time <= limit)?;
        self.at += 1;
        Some(life)
    }

    /// The first life from `cursor` on that is not gone, with its time. Moves `cursor` there.
    fn first_left(
        order: &[(u64, usize)],
        cursor: &mut usize,
        gone: &[bool],
    ) -> Option<(u64, usize)> {
        while gone[order.get(*cursor)?.1] {
            *cursor += 1;
        }
        Some(order[*cursor])
    }

    fn earliest(&mut self, gone: &[bool]) -> Option<(u64, usize)> {
        Self::first_left(&self.order, &mut self.at, gone)
    }
}

/// Two or three values of which each must be behind another, if there are any.
pub(super) fn find_cycle(lives: &[Life]) -> Option<Vec<usize>> {
    let mut push_starts = Sweep::new(lives, |life| life.push.start);
    let mut push_ends = Sweep::new(lives, |life| life.push.end);
    let mut pop_starts = Sweep::new(lives, |life| life.pop.start);
    let mut seen_by = Sweep::new(lives, Life::first_seen_by);
    let mut runner_up_at = 0;
    let mut gone = vec![false; lives.len()];

    loop {
        let (push_limit, first_pushed) = push_ends.earliest(&gone)?;
        let (seen_limit, first_seen) = seen_by.earliest(&gone)?;
        runner_up_at = runner_up_at.max(seen_by.at + 1);
        let runner_up = Sweep::first_left(&seen_by.order, &mut runner_up_at, &gone);

        // The limits only grow, so a life that passes one is tested when it passes the other.
        let mut removed_any = false;
        let mut remove_if_first = |index: usize, seen_limit: u64| {
            let life = &lives[index];
            if !gone[index] && life.push.start <= push_limit && life.pop.start <= seen_limit {
                (gone[index], removed_any) = (true, true);
            }
        };
        while let Some(index) =
            push_starts.next_until(push_limit).or_else(|| pop_starts.next_until(seen_limit))
        {
            remove_if_first(index, seen_limit);
        }
        // A value's own peeks do not hold it back.
        remove_if_first(first_seen, runner_up.map_or(NEVER, |(time, _)| time));

        if !removed_any {
            // Everything left is behind one of these, and that includes each of them.
            let mut cycle = vec![first_pushed, first_seen];
            cycle.extend(runner_up.map(|(_, life)| life));
            cycle.sort_unstable();
            cycle.dedup();
            return Some(cycle);
        }
    }
}
