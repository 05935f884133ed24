//! What the search needs to know of the calls and of the object.

use crate::history::{Call, NEVER};
use hashbrown::HashMap;
use std::hash::Hash;

/// A call, as far as ordering goes. Every list of slots is sorted by `called`.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// Where the call is in the list that the slots were made from.
    pub position: usize,
    pub called: u64,
    pub returned: u64,
    pub optional: bool,
    pub read_only: bool,
    /// Slots with the same number can stand in for each other.
    pub family: usize,
}

impl Slot {
    pub fn new<I, O>(position: usize, call: &Call<'_, I, O>, read_only: bool) -> Self {
        let Call { called, returned, optional, .. } = *call;
        Self { position, called, returned, optional, read_only, family: position }
    }

    pub fn is_pending(&self) -> bool {
        self.returned == NEVER
    }
}

/// Puts slots with the same `effect` in one family. A slot with none stays alone.
pub(crate) fn mark_twins<E: Eq + Hash>(slots: &mut [Slot], effect: impl Fn(&Slot) -> Option<E>) {
    let mut families = HashMap::new();
    for slot in slots.iter_mut().filter(|slot| !slot.read_only) {
        if let Some(effect) = effect(slot) {
            let kind = (effect, slot.optional, slot.is_pending());
            slot.family = *families.entry(kind).or_insert(slot.position);
        }
    }
}

/// A call taking effect.
#[derive(Clone, Copy)]
pub(crate) struct Move {
    /// See [`Slot::position`].
    pub position: usize,
    /// Which of the call's [`Machine::ways`].
    pub way: usize,
    /// The earliest return among the calls not yet placed, this one included.
    pub deadline: u64,
}

/// An object that runs the calls of one list.
pub(crate) trait Machine {
    type State: Clone + Eq + Hash;

    fn init(&self) -> Self::State;

    fn step(&self, state: &Self::State, step: Move) -> Option<Self::State>;

    /// In how many ways the call of `step` might take effect. A read has one.
    fn ways(&self, _state: &Self::State, _step: Move) -> usize {
        1
    }
}
