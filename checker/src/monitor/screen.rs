//! Runs the monitors on as much of a history as they can judge.

use super::guided::Guided;
use super::lives::Timeline;
use super::pending;
use super::role::CollectionCall;
use crate::budget::{Meter, Stop};
use crate::finding::Finding;
use crate::vocabulary::{CollectionOp, CollectionOutput, Discipline};
use std::hash::Hash;

pub(crate) enum Screening<'a, 'h, T> {
    Decided(Finding<'h, CollectionOp<T>, CollectionOutput<T>>),
    /// A search must finish the job, for which this model knows what the monitors learnt.
    Open(Guided<'a, T>),
}

pub(crate) fn screen<'a, 'h: 'a, T: Clone + Eq + Hash>(
    discipline: &'a Discipline<T>,
    calls: &[CollectionCall<'h, T>],
    meter: &mut Meter<'_>,
) -> Result<Screening<'a, 'h, T>, Stop> {
    let mut timeline = match Timeline::new(discipline, calls) {
        Ok(timeline) => timeline,
        Err(impossible) => return Ok(Screening::Decided(Finding::Suspects(impossible))),
    };
    Ok(Screening::Decided(match pending::find_conflict(discipline, &mut timeline, meter) {
        Ok(Some(conflict)) => Finding::Suspects(timeline.calls_of(&conflict, calls)),
        Ok(None) if timeline.is_whole => Finding::Linearizable,
        Ok(None) | Err(Stop::Work) => {
            return Ok(Screening::Open(Guided::new(discipline, timeline)));
        }
        Err(stop) => return Err(stop),
    }))
}
