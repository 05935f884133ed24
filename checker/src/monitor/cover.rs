//! The instants at which one of a set of values is surely there.

use super::lives::{Life, Span};
use std::collections::BTreeMap;

/// Disjoint open intervals, as a map from start to end.
#[derive(Default)]
pub(super) struct Cover(BTreeMap<u64, u64>);

impl Cover {
    pub fn add(&mut self, life: &Life) {
        let (start, mut end) = (life.push.end, life.pop.start);
        if start >= end {
            return;
        }
        // Lives mostly come in the order of time, and then only the last interval can be met.
        if let Some(mut last) = self.0.last_entry()
            && (*last.key()..*last.get()).contains(&start)
        {
            *last.get_mut() = end.max(*last.get());
            return;
        }
        // Intervals that only touch stay apart, because the instant between them is free.
        while let Some((&other_start, other_end)) = self.0.range_mut(..end).next_back() {
            if *other_end <= start {
                break;
            }
            end = end.max(*other_end);
            if other_start <= start {
                *other_end = end;
                return;
            }
            self.0.remove(&other_start);
        }
        self.0.insert(start, end);
    }

    /// Whether `span` has no free instant.
    pub fn covers(&self, span: Span) -> bool {
        self.0.range(..span.start).next_back().is_some_and(|(_, &end)| span.end < end)
    }
}

/// The fewest of `lives` that cover `span`, which all of them together must do.
pub(super) fn chain_over(span: Span, lives: &[Life]) -> Vec<usize> {
    let overlaps =
        |&index: &usize| lives[index].push.end < span.end && span.start < lives[index].pop.start;
    let mut by_start: Vec<_> = (0..lives.len()).filter(overlaps).collect();
    by_start.sort_by_key(|&index| lives[index].push.end);
    let mut by_start = by_start.into_iter().peekable();

    let mut chain = Vec::new();
    let mut free = span.start;
    while free <= span.end {
        let begun = std::iter::from_fn(|| by_start.next_if(|&index| lives[index].push.end < free));
        let longest =
            begun.max_by_key(|&index| lives[index].pop.start).expect("the span is covered");
        free = lives[longest].pop.start;
        chain.push(longest);
    }
    chain
}
