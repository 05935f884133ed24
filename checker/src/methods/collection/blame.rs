//! Cuts down a violation in a collection by removing whole values.
//!
//! That keeps each pop with its push, and lets the monitors judge the trials.

use super::decide::decide;
use super::pairs::without_spare_pairs;
use crate::budget::Meter;
use crate::history::{NEVER, OperationId};
use crate::monitor::{CollectionCall, Role};
use crate::narrow::{FEW, by_excusing, is_refuted, members, minimise};
use crate::search::search;
use crate::vocabulary::Discipline;
use hashbrown::{HashMap, HashSet};
use std::hash::Hash;

/// Calls that can be removed only together, by position.
type Group = Vec<usize>;

pub(super) fn narrow<T: Clone + Eq + Hash>(
    discipline: &Discipline<T>,
    mut calls: Vec<CollectionCall<'_, T>>,
    meter: &mut Meter<'_>,
) -> Vec<OperationId> {
    let by_pairs = |calls: &[CollectionCall<'_, T>], meter: &mut Meter<'_>| {
        let needs_search = calls.iter().any(Role::falls_short);
        let is_apt = known(calls).len() > FEW && !needs_search && repeats_a_value(calls);
        is_apt.then(|| without_spare_pairs(discipline, calls, meter))?.map(|fewer| known(&fewer))
    };
    // Reads go first because each `len` pins the values it may have counted, and last because a
    // peek is easier to judge among few values.
    for groups_of in [reads, uncounted_values, reads] {
        if let Some(at_fault) = by_pairs(&calls, meter) {
            return at_fault;
        }
        calls = without_spare_groups(discipline, &calls, &groups_of(&calls), meter);
    }
    let at_fault = known(&calls);
    if at_fault.len() <= FEW {
        return at_fault;
    }
    by_excusing(&calls, meter, |trial, meter| search(discipline, trial, meter))
}

/// The calls whose outcome says something.
fn known<T>(calls: &[CollectionCall<'_, T>]) -> Vec<OperationId> {
    let is_known = |call: &&_| !matches!(Role::of(call), Role::PendingPop | Role::Nothing);
    calls.iter().filter(is_known).map(|call| call.id).collect()
}

fn repeats_a_value<T: Eq + Hash>(calls: &[CollectionCall<'_, T>]) -> bool {
    let mut pushed = HashSet::new();
    calls.iter().any(|call| matches!(Role::of(call), Role::Pushes(value) if !pushed.insert(value)))
}

fn without_spare_groups<'h, T: Clone + Eq + Hash>(
    discipline: &Discipline<T>,
    calls: &[CollectionCall<'h, T>],
    groups: &[Group],
    meter: &mut Meter<'_>,
) -> Vec<CollectionCall<'h, T>> {
    let mut is_grouped = vec![false; calls.len()];
    groups.iter().flatten().for_each(|&call| is_grouped[call] = true);
    let ungrouped: Vec<_> = (0..calls.len()).filter(|&call| !is_grouped[call]).collect();
    let calls_with = |groups: &[&Group]| members(calls, groups, &ungrouped);
    calls_with(&minimise(groups.iter().collect(), |groups| {
        is_refuted(&calls_with(groups), meter, |trial, meter| decide(discipline, trial, meter))
    }))
}

fn reads<T>(calls: &[CollectionCall<'_, T>]) -> Vec<Group> {
    let is_read = |&call: &usize| {
        matches!(Role::of(&calls[call]), Role::Peeks(_) | Role::FindsEmpty | Role::Counts)
    };
    (0..calls.len()).filter(is_read).map(|call| vec![call]).collect()
}

/// The calls on each value that no `len` can have counted.
fn uncounted_values<T: Eq + Hash>(calls: &[CollectionCall<'_, T>]) -> Vec<Group> {
    let mut by_value = HashMap::<_, Group>::new();
    // Each `len`'s start, and the latest return among it and those that began before.
    let mut counts: Vec<(u64, u64)> = Vec::new();
    for (position, call) in calls.iter().enumerate() {
        let role = Role::of(call);
        if let Some(value) = role.value() {
            by_value.entry(value).or_default().push(position);
        } else if matches!(role, Role::Counts) {
            counts.push((call.called, counts.last().map_or(0, |last| last.1).max(call.returned)));
        }
    }
    let is_uncounted = |group: &Group| {
        let left_over = group.iter().map(|&call| match Role::of(&calls[call]) {
            Role::Pushes(_) => 1,
            Role::Pops(_) => -1,
            _ => 0,
        });
        let last_return = group.iter().fold(0, |time, &call| calls[call].returned.max(time));
        let gone_by = if left_over.sum::<isize>() == 0 { last_return } else { NEVER };
        let begun = &counts[..counts.partition_point(|&(called, _)| called <= gone_by)];
        begun.last().is_none_or(|&(_, returned)| returned < calls[group[0]].called)
    };
    let mut groups: Vec<_> = by_value.into_values().filter(is_uncounted).collect();
    groups.sort_unstable();
    groups
}
