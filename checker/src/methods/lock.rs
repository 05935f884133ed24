//! The method for a mutex.
//!
//! It is a cell, but excusing calls does not cut its violations down. Under contention each release
//! overlaps the next acquire, so excusing any acquire frees a release for the next, and so on to
//! the fault. What is shown then is the call that is stuck and the last one like it before.

use super::cell::{MutexFlag, OneCell};
use super::method::Method;
use crate::budget::{Meter, Stop};
use crate::finding::{Attempt, Decision};
use crate::history::{Call, NEVER, OperationId};
use crate::narrow::FEW;
use crate::vocabulary::MutexOp;

/// The work that excusing gets first.
const EXCUSING_ALLOWANCE: u64 = 1 << 17;

const CELL: OneCell<MutexFlag> = OneCell(MutexFlag);

type LockCall<'h> = Call<'h, MutexOp, ()>;

pub(super) struct Lock;

impl Method<MutexOp, ()> for Lock {
    fn decide<'h>(
        &self,
        calls: &[LockCall<'h>],
        meter: &mut Meter<'_>,
    ) -> Decision<'h, MutexOp, ()> {
        CELL.decide(calls, meter)
    }

    fn narrow(&self, mut calls: Vec<LockCall<'_>>, meter: &mut Meter<'_>) -> Vec<OperationId> {
        let at_fault = meter.within(EXCUSING_ALLOWANCE, |meter| CELL.narrow(calls.clone(), meter));
        if at_fault.len() <= FEW {
            return at_fault;
        }
        calls.iter_mut().for_each(|call| call.optional = call.returned == NEVER);
        let Ok(Attempt { order, dead_end: Some(dead_end) }) = CELL.attempt(&calls, NEVER, meter)
        else {
            return at_fault;
        };
        let is_twin = |&position: &usize| {
            !calls[position].optional && calls[position].input == calls[dead_end.position].input
        };
        let Some(twin) = order.into_iter().rfind(is_twin) else { return at_fault };
        [twin.min(dead_end.position), twin.max(dead_end.position)]
            .map(|position| calls[position].id)
            .into()
    }

    fn attempt(
        &self,
        calls: &[LockCall<'_>],
        horizon: u64,
        meter: &mut Meter<'_>,
    ) -> Result<Attempt, Stop> {
        CELL.attempt(calls, horizon, meter)
    }

    fn candidates(
        &self,
        _: &[LockCall<'_>],
        _: usize,
        _: &mut Meter<'_>,
    ) -> Result<Option<Vec<()>>, Stop> {
        Ok(None)
    }
}
