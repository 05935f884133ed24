//! Runs the monitors, and then the search if they left something out.

use super::guided::Guided;
use super::lives::Timeline;
use super::pending;
use super::role::CollectionCall;
use crate::budget::{Meter, Stop};
use crate::finding::{Decision, Finding};
use crate::search::search;
use crate::vocabulary::{CollectionOp, CollectionOutput, Discipline};
use std::hash::Hash;

pub(crate) fn decide<'h, T: Clone + Eq + Hash>(
    discipline: &Discipline<T>,
    calls: &[CollectionCall<'h, T>],
    meter: &mut Meter<'_>,
) -> Decision<'h, CollectionOp<T>, CollectionOutput<T>> {
    let mut timeline = match Timeline::new(discipline, calls) {
        Ok(timeline) => timeline,
        Err(impossible) => return Ok(Finding::Suspects(impossible)),
    };
    match pending::find_conflict(discipline, &mut timeline, meter) {
        Ok(Some(conflict)) => return Ok(Finding::Suspects(timeline.calls_of(&conflict, calls))),
        Ok(None) if timeline.is_whole => return Ok(Finding::Linearizable),
        Ok(None) | Err(Stop::Work) => {}
        Err(stop) => return Err(stop),
    }
    Ok(match search(&Guided::new(discipline, timeline), calls, meter)? {
        Finding::Linearizable => Finding::Linearizable,
        // The guide looks ahead, so the fault may lie after the place where the search stuck.
        Finding::Suspects(_) => Finding::Suspects(calls.to_vec()),
    })
}
