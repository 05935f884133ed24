use seniorobj::internal::{
    Backoff, Home, Missed, Parts, RawLock, RawTx, Register, Root, View, finish_plain,
    prefetch_for_write, try_plain,
};
use seniorobj::{Patience, Stale};

use crate::sequential::End;

/// A lock on cache lines of its own, whose thunks own no memory. As a register, it is its root.
#[repr(align(128))]
pub(super) struct PlainLock(RawLock);

impl PlainLock {
    pub(super) const fn new(home: Home, backoff: Backoff) -> Self {
        let mut lock = RawLock::new().at(home);
        lock.backoff = backoff;
        Self(lock)
    }

    pub(super) fn patience(&self) -> Patience {
        self.0.patience
    }

    pub(super) const fn set_patience(&mut self, patience: Patience) {
        self.0.patience = patience;
    }

    #[inline]
    pub(super) fn root(&self) -> u64 {
        self.0.owner.root()
    }

    /// Hints that the next call will commit, so that the lock's cache line moves only once.
    #[inline]
    pub(super) fn prefetch(&self) {
        prefetch_for_write(self);
    }

    /// Makes a first, brief try.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn try_once<'s, S, R>(
        &'s self,
        state: &'s S,
        thunk: impl FnMut(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> Result<R, Missed> {
        // SAFETY: see the parent module, to which this is private.
        unsafe { try_plain(Parts { lock: &self.0, state }, thunk) }
    }

    /// Goes on from a first try, or from none.
    #[inline]
    pub(super) fn finish<S, R: Copy>(
        &self,
        state: &S,
        missed: Missed,
        thunk: impl Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> R {
        // SAFETY: see the parent module, to which this is private.
        unsafe { finish_plain(Parts { lock: &self.0, state }, missed, thunk) }
    }

    /// The same for a thunk that may have no result.
    #[inline]
    pub(super) fn find<S, R: Copy + Default>(
        &self,
        state: &S,
        missed: Missed,
        thunk: impl Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<Option<R>, Stale>,
    ) -> Option<R> {
        self.finish(state, missed, move |state, tx| thunk(state, tx).map(Maybe::from)).into()
    }

    /// Both halves of a call.
    #[inline]
    pub(super) fn run<S, R: Copy>(
        &self,
        state: &S,
        thunk: impl Copy + for<'s> Fn(&'s S, &mut RawTx<'s>) -> Result<R, Stale>,
    ) -> R {
        self.try_once(state, thunk).unwrap_or_else(|missed| self.finish(state, missed, thunk))
    }
}

impl Register for PlainLock {
    #[inline]
    fn get<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        Root.get(tx)
    }

    #[inline]
    fn set<'s>(&'s self, tx: &mut RawTx<'s>, value: u64) {
        Root.set(tx, value);
    }
}

impl End for PlainLock {
    #[inline]
    fn committed<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        let root = self.root();
        tx.confirm().map(|()| root)
    }

    #[inline]
    fn settled<'s>(&'s self, tx: &mut RawTx<'s>) -> Result<u64, Stale> {
        // SAFETY: every call on this lock is plain.
        let root = unsafe { self.0.settled_root() };
        tx.confirm().map(|()| root)
    }
}

/// An `Option` with no unset bytes, as the result of a thunk should be.
#[derive(Clone, Copy, Default)]
pub(crate) struct Maybe<T> {
    is_some: u64,
    value: T,
}

impl<T: Default> From<Option<T>> for Maybe<T> {
    #[inline]
    fn from(option: Option<T>) -> Self {
        Self { is_some: option.is_some().into(), value: option.unwrap_or_default() }
    }
}

impl<T> From<Maybe<T>> for Option<T> {
    #[inline]
    fn from(maybe: Maybe<T>) -> Self {
        (maybe.is_some != 0).then_some(maybe.value)
    }
}
