//! The method for queues, stacks and priority queues.

use super::method::Method;
use crate::budget::Meter;
use crate::finding::Decision;
use crate::history::OperationId;
use crate::monitor::{self, CollectionCall};
use crate::vocabulary::{CollectionOp, CollectionOutput, Discipline};
use std::hash::Hash;

pub(super) struct Collection<T>(pub Discipline<T>);

impl<T: Clone + Eq + Hash> Method<CollectionOp<T>, CollectionOutput<T>> for Collection<T> {
    fn decide<'h>(
        &self,
        calls: &[CollectionCall<'h, T>],
        meter: &mut Meter<'_>,
    ) -> Decision<'h, CollectionOp<T>, CollectionOutput<T>> {
        monitor::decide(&self.0, calls, meter)
    }

    fn narrow(
        &self,
        suspects: Vec<CollectionCall<'_, T>>,
        meter: &mut Meter<'_>,
    ) -> Vec<OperationId> {
        monitor::narrow(&self.0, suspects, meter)
    }
}
