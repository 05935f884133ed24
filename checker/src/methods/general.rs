//! The method for any model: the search, with no shortcut.

use super::method::Method;
use crate::budget::Meter;
use crate::finding::Decision;
use crate::model::Model;
use crate::search::{CallOf, search};

pub(super) struct General<'m, M>(pub &'m M);

impl<M: Model> Method<M::Input, M::Output> for General<'_, M> {
    fn decide<'h>(
        &self,
        calls: &[CallOf<'h, M>],
        meter: &mut Meter<'_>,
    ) -> Decision<'h, M::Input, M::Output> {
        search(self.0, calls, meter)
    }
}
