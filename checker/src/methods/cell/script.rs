//! The calls on a cell with their values numbered, and without those that cannot matter.

use super::access::{Access, Cell, Need};
use crate::history::Call;
use crate::search::{Machine, Move, Search, Slot, mark_twins};
use hashbrown::{HashMap, HashSet};

/// What a cell contains, by number.
pub(super) type Contents = usize;

const INITIAL: Contents = 0;
/// Stands for all the contents that no call names.
const UNSEEN: Contents = usize::MAX;

/// Up to this many excused calls are searched as they are.
const FEW_EXCUSED: usize = 64;

pub(super) struct Script {
    /// By position.
    pub accesses: Vec<Access<Contents>>,
    pub slots: Vec<Slot>,
}

impl Script {
    pub fn new<I, O, C: Cell<I, O>>(cell: &C, calls: &[Call<'_, I, O>]) -> Self {
        let mut numbers: HashMap<_, _> = [(cell.initial(), INITIAL)].into();
        let mut number = |contents| {
            let next = numbers.len();
            *numbers.entry(contents).or_insert(next)
        };
        let mut script = Self {
            accesses: Vec::with_capacity(calls.len()),
            slots: Vec::with_capacity(calls.len()),
        };
        for (position, call) in calls.iter().enumerate() {
            let access = C::access(call.input, call.output);
            let need = match access.need {
                Need::Exactly(contents) => Need::Exactly(number(contents)),
                Need::AnyBut(contents) => Need::AnyBut(number(contents)),
                Need::Anything => Need::Anything,
                Need::Impossible => Need::Impossible,
            };
            let sets = access.sets.map(&mut number).filter(|&sets| need != Need::Exactly(sets));
            script.accesses.push(Access { need, sets });
            if sets.is_some() || !call.optional {
                script.slots.push(Slot::new(position, call, sets.is_none()));
            }
        }
        script.summarise_excused();
        script.drop_unnoticed(numbers.len());
        mark_twins(&mut script.slots, |slot| Some(script.accesses[slot.position]));
        script
    }

    pub fn search(&self) -> Search<&Self> {
        Search::new(self, self.slots.clone())
    }

    /// Between two required calls, a long stretch of excused ones may leave any value that one of
    /// them writes. That can only make a trial of narrowing pass, and so keep a call in the list.
    fn summarise_excused(&mut self) {
        let is_excused = |slot: &Slot| slot.optional && !slot.is_pending();
        if self.slots.iter().filter(|slot| is_excused(slot)).count() <= FEW_EXCUSED {
            return;
        }
        // Each required call's start, and the latest return among it and those that began before.
        let mut required: Vec<(u64, u64)> = Vec::new();
        for slot in self.slots.iter().filter(|slot| !slot.optional) {
            required
                .push((slot.called, required.last().map_or(0, |last| last.1).max(slot.returned)));
        }
        let mut written = HashSet::new();
        self.slots.retain(|slot| {
            let stretch = required.partition_point(|&(called, _)| called <= slot.returned);
            let since = required[..stretch].last().map(|&(_, returned)| returned);
            if !is_excused(slot) || since >= Some(slot.returned) {
                return true;
            }
            let access = &mut self.accesses[slot.position];
            access.need = Need::Anything;
            since >= Some(slot.called) || written.insert((stretch, access.sets))
        });
    }

    /// An optional call matters only if a required one can tell that it happened, perhaps through
    /// other optional calls.
    fn drop_unnoticed(&mut self, values: usize) {
        let (mut is_seen, mut newly_seen) = (vec![false; values], Vec::new());
        let mut made_from = HashMap::<_, Vec<_>>::new();
        let sees_any_change = self
            .slots
            .iter()
            .any(|slot| matches!(self.accesses[slot.position].need, Need::AnyBut(_)));
        for slot in &self.slots {
            let access = self.accesses[slot.position];
            if let Need::Exactly(needed) | Need::AnyBut(needed) = access.need {
                match access.sets.filter(|_| slot.optional && !sees_any_change) {
                    Some(made) => made_from.entry(made).or_default().push(needed),
                    None => newly_seen.push(needed),
                }
            }
        }
        while let Some(contents) = newly_seen.pop() {
            if !std::mem::replace(&mut is_seen[contents], true) {
                newly_seen.extend(made_from.remove(&contents).unwrap_or_default());
            }
        }
        self.slots.retain(|slot| {
            let sets = &mut self.accesses[slot.position].sets;
            if !slot.optional || sets.is_some_and(|sets| is_seen[sets]) {
                return true;
            }
            *sets = Some(UNSEEN);
            sees_any_change
        });
    }
}

impl Machine for &Script {
    type State = Contents;

    fn init(&self) -> Contents {
        INITIAL
    }

    fn step(&self, &current: &Contents, step: Move) -> Option<Contents> {
        let Access { need, sets } = self.accesses[step.position];
        let is_allowed = match need {
            Need::Anything => true,
            Need::Exactly(contents) => contents == current,
            Need::AnyBut(contents) => contents != current,
            Need::Impossible => false,
        };
        is_allowed.then(|| sets.unwrap_or(current))
    }
}
