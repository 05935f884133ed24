//! An object of a user's own, made of `TxCell`s, a `TxBox` and a `TxVec`.

use std::sync::Arc;

use arbitrary::Unstructured;
use seniorobj::internal::parts;
use seniorobj::internal::testing::RawLock;
use seniorobj::{Patience, SeniorLock, SeniorObj, Stale, Tx, TxBox, TxCell, TxVec};

use super::{Call, Cost, Object, Perform, Reply, Subject, drain, rebox};
use crate::items::{Item, Payload, refuse, report};
use crate::runner::pause;
use UserVerb::*;

/// More cells than a record's log has room for.
const MANY: usize = 160;

/// A counter kept in two cells, a title and a list.
#[derive(Clone, Copy, Debug)]
pub struct User {
    /// Whether the state is in an `Arc` beside a `SeniorLock`, instead of in a `SeniorObj`.
    pub bare_lock: bool,
    /// How long the list is at the start.
    pub len: u8,
}

/// The operations of [`User`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UserVerb {
    /// Adds one to the counter.
    Count,
    /// Does the same, but ignores every `Stale`.
    CountCarelessly,
    /// Reads the counter and the title.
    Read,
    /// Replaces the title.
    Retitle,
    /// Appends to the list.
    Push,
    /// Shortens the list.
    Pop,
    /// Exchanges the ends of the list.
    Swap,
    /// Changes everything, and then panics.
    Refuse,
    /// Adds one to each of so many cells that the log spills, and reads them back.
    Spill,
}

/// The specification of [`User`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Contents {
    count: u32,
    spills: u32,
    title: u32,
    list: Vec<u32>,
}

impl Subject for User {
    type Verb = UserVerb;
    type State = Contents;

    const HAS_GARBAGE: bool = true;

    const VERBS: &[UserVerb] = &[Count, CountCarelessly, Read, Retitle, Push, Pop, Swap, Refuse];

    fn arbitrary(bytes: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        Ok(Self { bare_lock: bytes.ratio(1, 4)?, len: bytes.int_in_range(0..=3)? })
    }

    fn argument(&self, _: UserVerb, _: u8) -> u8 {
        0
    }

    fn build(&self, patience: Patience) -> Box<dyn Object<UserVerb>> {
        let state = State {
            twins: Default::default(),
            title: TxBox::new(Item::new(0)),
            list: TxVec::new(),
            many: (0..MANY).map(|_| TxCell::new(0)).collect(),
        };
        Box::new(match self.bare_lock {
            true => Real::Bare(SeniorLock::new().with_patience(patience), Arc::new(state)),
            false => Real::Object(SeniorObj::new(state).with_patience(patience)),
        })
    }

    fn prepare(&self, perform: &mut Perform<'_, UserVerb>) {
        (0..self.len).for_each(|_| _ = perform(Push, 0));
    }

    fn inspect(&self, perform: &mut Perform<'_, UserVerb>) {
        _ = perform(Read, 0);
        drain(perform, Pop, 0);
        _ = perform(Push, 0);
    }

    fn specify(&self, contents: &mut Contents, call: Call<UserVerb>) -> Reply {
        let Contents { count, spills, title, list } = contents;
        let add_one = |counter: &mut u32| vec![std::mem::replace(counter, *counter + 1)];
        Ok(match call.verb {
            Count | CountCarelessly => add_one(count),
            Spill => add_one(spills),
            Read => vec![*count, *title],
            Retitle => vec![std::mem::replace(title, call.fresh)],
            Push => {
                list.push(call.fresh);
                Vec::new()
            }
            Pop => Vec::from_iter(list.pop()),
            Swap => {
                if let [first, .., last] = list.as_mut_slice() {
                    std::mem::swap(first, last);
                }
                Vec::new()
            }
            Refuse => return Err(call.fresh),
        })
    }

    fn cost(&self, call: Call<UserVerb>, _: u64) -> Cost {
        Cost::one_thunk(if call.verb == Spill { 5 * MANY as u64 } else { 30 })
    }
}

struct State {
    twins: [TxCell<u32>; 2],
    title: TxBox<Item>,
    list: TxVec<Item>,
    many: Vec<TxCell<u32>>,
}

/// The value that all of `cells` have in every state.
fn load_equal<'s>(tx: &mut Tx<'s>, cells: &'s [TxCell<u32>]) -> Result<u32, Stale> {
    let first = tx.load(&cells[0])?;
    for cell in &cells[1..] {
        let other = tx.load(cell)?;
        if other != first {
            report(format!("a closure saw a torn state: {first} beside {other}"));
        }
    }
    Ok(first)
}

fn add_one<'s>(tx: &mut Tx<'s>, cells: &'s [TxCell<u32>]) -> Result<u32, Stale> {
    let old = load_equal(tx, cells)?;
    cells.iter().try_for_each(|cell| tx.store(cell, old + 1))?;
    Ok(old)
}

impl State {
    fn run<'s>(&'s self, tx: &mut Tx<'s>, verb: UserVerb, item: &Item) -> Result<Vec<u32>, Stale> {
        Ok(match verb {
            Count => vec![add_one(tx, &self.twins)?],
            CountCarelessly => {
                let old = tx.load(&self.twins[0]).unwrap_or(1_000);
                self.twins.iter().for_each(|cell| _ = tx.store(cell, old + 1));
                vec![old]
            }
            Spill => {
                add_one(tx, &self.many)?;
                vec![load_equal(tx, &self.many)? - 1]
            }
            Read => vec![load_equal(tx, &self.twins)?, self.title.get(tx)?.clone().value()],
            Retitle => vec![self.title.replace(tx, item.clone())?.clone().value()],
            Push => self.list.push(tx, item.clone()).map(|()| Vec::new())?,
            Pop => Vec::from_iter(self.list.pop(tx)?.map(|last| last.clone().value())),
            Swap => {
                if let Some(last) = self.list.len(tx)?.checked_sub(1) {
                    self.list.swap(tx, 0, last)?;
                }
                Vec::new()
            }
            Refuse => {
                for verb in [Count, Retitle, Pop, Push] {
                    self.run(tx, verb, item)?;
                }
                refuse(item.value())
            }
        })
    }
}

#[expect(clippy::large_enum_variant, reason = "it is always boxed")]
enum Real {
    Object(SeniorObj<State>),
    Bare(SeniorLock, Arc<State>),
}

/// What the closure captures and what it returns both count their drops.
fn closure(
    call: Call<UserVerb>,
) -> impl for<'s> Fn(&'s State, &mut Tx<'s>) -> Result<Vec<Item>, Stale> + Send + Sync {
    let captured = Item::new(call.fresh);
    move |state, tx| {
        let found = state.run(tx, call.verb, &captured)?;
        pause();
        captured.value();
        Ok(found.into_iter().map(Item::new).collect())
    }
}

impl Object<UserVerb> for Real {
    fn perform(&self, call: Call<UserVerb>) -> Vec<u32> {
        let found = match self {
            Self::Object(object) => object.apply(closure(call)),
            Self::Bare(lock, state) => lock.run(state, closure(call)),
        };
        found.iter().map(Item::value).collect()
    }

    fn relocate(mut self: Box<Self>, rebuild: bool) -> Box<dyn Object<UserVerb>> {
        if let (Self::Object(object), true) = (&mut *self, rebuild) {
            // Frees cells that the last log may name.
            let State { list, title, .. } = object.get_mut();
            *list = TxVec::from_iter(std::mem::take(list).into_vec());
            *title = TxBox::new(title.get_mut().clone());
        }
        rebox(self)
    }

    fn lock(&self) -> Option<&RawLock> {
        match self {
            Self::Object(object) => Some(parts(object).lock),
            Self::Bare(..) => None,
        }
    }
}
