//! Chooses the operations to draw, and gives each a lane and a place in it.

use super::labels::Row;
use crate::history::{History, NEVER, Operation, OperationId};
use std::collections::BTreeMap;

/// More than this is slow to lay out and no use to read.
const MOST_DRAWN: usize = 2000;

/// Widths, in characters: between two events, around a label, and the most a label may claim.
pub(super) const EVENT_GAP: usize = 1;
const LABEL_MARGIN: usize = 3;
const WIDEST_LABEL: usize = 36;

pub(super) fn label_width(text: &str) -> usize {
    text.chars().count().min(WIDEST_LABEL) + LABEL_MARGIN
}

/// The operations at fault and those closest to them in time, or else the earliest.
pub(super) fn nearest<I, O>(history: &History<I, O>, at_fault: &[OperationId]) -> Vec<OperationId> {
    let mut ids: Vec<_> = (0..history.operations().len()).map(OperationId).collect();
    if ids.len() > MOST_DRAWN {
        let distance = |&id: &OperationId| {
            let called = history[id].called();
            let gaps = at_fault.iter().map(|&other| history[other].called().abs_diff(called));
            (!at_fault.contains(&id), gaps.min().unwrap_or(called))
        };
        ids.select_nth_unstable_by_key(MOST_DRAWN, distance);
        ids.truncate(MOST_DRAWN);
    }
    ids.sort_unstable_by_key(|&id| (history[id].called(), id));
    ids
}

/// Each bar's left and right edge, keeping the order of events and leaving room for the labels.
pub(super) fn place<I, O>(operations: &[&Operation<I, O>], widths: &[usize]) -> Vec<[usize; 2]> {
    let mut events = Vec::new();
    for (bar, op) in operations.iter().enumerate() {
        // Calls sort before returns at the same time, because they count as overlapping.
        events.extend([(op.called(), 0, bar), (op.returned().unwrap_or(NEVER), 1, bar)]);
    }
    events.sort_unstable();
    let mut edges = vec![[0, 0]; operations.len()];
    let mut x = 0;
    for (time, side, bar) in events {
        x += if time == NEVER { 0 } else { EVENT_GAP };
        if side == 1 {
            x = x.max(edges[bar][0] + widths[bar]);
        }
        edges[bar][side] = x;
    }
    for (edges, op) in edges.iter_mut().zip(operations) {
        edges[1] = if op.returned().is_some() { edges[1] } else { x + LABEL_MARGIN };
    }
    edges
}

/// The bars of each lane. A process needs another if it calls again while a call is pending.
pub(super) fn lanes<I, O>(
    operations: &[&Operation<I, O>],
    rows: &[Row],
    edges: &[[usize; 2]],
) -> Vec<Vec<usize>> {
    let mut lanes = BTreeMap::<_, Vec<Vec<usize>>>::new();
    for (bar, op) in operations.iter().enumerate() {
        // Shorter names go first, so that 9 comes before 10.
        let lanes = lanes.entry((rows[bar].who.len(), &rows[bar].who, op.process())).or_default();
        match lanes.iter_mut().find(|lane| edges[lane[lane.len() - 1]][1] < edges[bar][0]) {
            Some(lane) => lane.push(bar),
            None => lanes.push(vec![bar]),
        }
    }
    lanes.into_values().flatten().collect()
}
