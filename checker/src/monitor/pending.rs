//! Decides which left-over values the pending pops took.
//!
//! A pending pop may take effect after the end, so giving it a value never hurts, and an earlier
//! pop serves wherever a later one does. Two cheap tries settle most histories. The rest need a
//! search, which runs on the few lives that have been in a conflict so far.

use super::conflict::monitor;
use super::lives::{Conflict, Life, Span, Timeline};
use crate::budget::{Meter, Stop};
use crate::history::NEVER;
use crate::vocabulary::Discipline;

/// The work for that search: this much, and so many passes over the history.
const SEARCH_BASE: u64 = 1 << 23;
const SEARCH_PASSES: u64 = 128;

/// A conflict that no use of the pending pops resolves. `Stop::Work` means that it gave up.
pub(super) fn find_conflict<T>(
    discipline: &Discipline<T>,
    timeline: &mut Timeline<'_, T>,
    meter: &mut Meter<'_>,
) -> Result<Option<Conflict>, Stop> {
    let Timeline { lives, empties, pending_pops: pops, .. } = timeline;
    if pops.is_empty() || !lives.iter().any(Life::is_left_over) {
        return monitor(discipline, lives, empties, meter);
    }

    let likely = around_pops(lives, pops);
    let find = |lives: &[Life], meter: &mut Meter<'_>| {
        monitor_likely_first(discipline, lives, &likely, empties, meter)
    };

    // First try: the earliest pop takes the oldest value, and so on.
    let mut left_over: Vec<_> =
        (0..lives.len()).filter(|&life| lives[life].is_left_over()).collect();
    left_over.sort_by_key(|&life| lives[life].push.end);
    left_over.iter().zip(&*pops).for_each(|(&life, &called)| lives[life].give_to_pop(called));
    let Some(mut conflict) = find(lives, meter)? else {
        return Ok(None);
    };

    // Second try: a conflict that stays even if the earliest pop takes every value is real.
    left_over.iter().for_each(|&life| lives[life].give_to_pop(pops[0]));
    if let Some(conflict) = monitor(discipline, lives, empties, meter)? {
        return Ok(Some(conflict));
    }

    // In a queue without peeks an older value never has longer to leave, so the first try was best.
    if matches!(discipline, Discipline::Oldest) && lives.iter().all(|life| life.peeks.is_empty()) {
        conflict.lives.extend(left_over.iter().take(pops.len()));
        return Ok(Some(conflict));
    }

    left_over.iter().for_each(|&life| lives[life].give_to_pop(NEVER));
    let allowance = SEARCH_BASE + SEARCH_PASSES * (2 * lives.len() + empties.len()) as u64;
    meter.within(allowance, |meter| grow_core(discipline, lives, &likely, empties, pops, meter))
}

/// The lives that a pending pop is likely to disturb: left over, or there when one began.
fn around_pops(lives: &[Life], pops: &[u64]) -> Vec<usize> {
    let is_likely = |life: &Life| {
        let next_pop = pops.get(pops.partition_point(|&called| called < life.push.start));
        life.is_left_over() || next_pop.is_some_and(|&called| called <= life.pop.end)
    };
    (0..lives.len()).filter(|&life| is_likely(&lives[life])).collect()
}

/// Looks among the `likely` lives first, which mostly saves a pass over the whole history.
fn monitor_likely_first<T>(
    discipline: &Discipline<T>,
    lives: &[Life],
    likely: &[usize],
    empties: &[Span],
    meter: &mut Meter<'_>,
) -> Result<Option<Conflict>, Stop> {
    let few: Vec<_> = likely.iter().map(|&life| lives[life].clone()).collect();
    let Some(mut conflict) = monitor(discipline, &few, empties, meter)? else {
        return monitor(discipline, lives, empties, meter);
    };
    conflict.lives.iter_mut().for_each(|life| *life = likely[*life]);
    Ok(Some(conflict))
}

/// Shares the pops among a core of lives, tries that on all of them, and adds what conflicts.
fn grow_core<T>(
    discipline: &Discipline<T>,
    lives: &mut [Life],
    likely: &[usize],
    empties: &[Span],
    pops: &[u64],
    meter: &mut Meter<'_>,
) -> Result<Option<Conflict>, Stop> {
    let mut core = Conflict::default();
    while let Some(conflict) = monitor_likely_first(discipline, lives, likely, empties, meter)? {
        for (all, more) in
            [(&mut core.lives, conflict.lives), (&mut core.empties, conflict.empties)]
        {
            all.extend(more);
            all.sort_unstable();
            all.dedup();
        }
        let mut core_lives: Vec<_> = core.lives.iter().map(|&life| lives[life].clone()).collect();
        core_lives
            .iter_mut()
            .filter(|life| life.is_left_over())
            .for_each(|life| life.give_to_pop(NEVER));
        let core_empties: Vec<_> = core.empties.iter().map(|&empty| empties[empty]).collect();
        if !share_pops(discipline, &mut core_lives, &core_empties, &mut pops.to_vec(), meter)? {
            return Ok(Some(core));
        }
        core.lives.iter().zip(core_lives).for_each(|(&life, solved)| lives[life] = solved);
    }
    Ok(None)
}

/// Gives `pops` to left-over lives until no conflict is left. False if that cannot be done.
fn share_pops<T>(
    discipline: &Discipline<T>,
    lives: &mut [Life],
    empties: &[Span],
    pops: &mut Vec<u64>,
    meter: &mut Meter<'_>,
) -> Result<bool, Stop> {
    let Some(conflict) = monitor(discipline, lives, empties, meter)? else {
        return Ok(true);
    };
    // Only a pop for one of its own values can resolve a conflict.
    for life in conflict.lives {
        if lives[life].pop.start != NEVER {
            continue;
        }
        for pop in (0..pops.len()).rev() {
            let called = pops.remove(pop);
            lives[life].give_to_pop(called);
            if share_pops(discipline, lives, empties, pops, meter)? {
                return Ok(true);
            }
            pops.insert(pop, called);
        }
        lives[life].give_to_pop(NEVER);
    }
    Ok(false)
}
