//! Picks the fastest method that is right for a model.

use super::cell::{MapEntry, OneCell, RegisterCell};
use super::collection::Collection;
use super::general::General;
use super::lock::Lock;
use super::method::Method;
use super::strings::Strings;
use crate::model::{Families, Model};
use crate::vocabulary::{
    CollectionOp, CollectionOutput, Discipline, KvOp, KvOutput, MapOp, MutexOp, RegisterOp,
    RegisterOutput,
};
use std::hash::Hash;

pub(crate) fn method_for<M: Model>(model: &M) -> Box<dyn Method<M::Input, M::Output> + '_> {
    model.__family::<Shortcuts>().unwrap_or_else(|| Box::new(General(model)))
}

struct Shortcuts;

impl<'m> Families<'m> for Shortcuts {
    type Of<I: 'm, O: 'm> = Box<dyn Method<I, O> + 'm>;

    fn collection<T: Clone + Eq + Hash + 'm>(
        discipline: Discipline<T>,
    ) -> Self::Of<CollectionOp<T>, CollectionOutput<T>> {
        Box::new(Collection(discipline))
    }

    fn kv<K: Eq + Hash + 'm>() -> Self::Of<KvOp<K>, KvOutput> {
        Box::new(Strings)
    }

    fn map<K: 'm, V: Clone + Eq + Hash + 'm>() -> Self::Of<MapOp<K, V>, Option<V>> {
        Box::new(OneCell(MapEntry))
    }

    fn mutex() -> Self::Of<MutexOp, ()> {
        Box::new(Lock)
    }

    fn register<T: Clone + Eq + Hash>(
        initial: &'m T,
    ) -> Self::Of<RegisterOp<T>, RegisterOutput<T>> {
        Box::new(OneCell(RegisterCell(initial)))
    }
}
