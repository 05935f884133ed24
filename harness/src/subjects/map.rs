//! `HashMap`, with keys that spread, share a shard or share a hash.

use std::rc::Rc;
use std::sync::LazyLock;

use arbitrary::Unstructured;
use seniorobj::Patience;
use seniorobj::internal::testing::Event;
use seniorobj_collections::{HashMap, Operation, Ref};

use super::{Call, Cost, Object, Perform, Reply, Subject, rebox};
use crate::items::{Item, Key, Payload, Verbatim, refuse};
use crate::runner::{Setup, pause, simulate};
use MapVerb::*;

/// How many absent keys the calls use, besides those that the map starts with.
const SPARE_KEYS: u8 = 8;
const MOST_KEYS: usize = 40;

/// How keys hash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hashing {
    /// Over all shards.
    Spread,
    /// Over the buckets of one shard, so that a few insertions resize it.
    OneShard,
    /// All alike.
    Constant,
}

/// A hash map.
#[derive(Clone, Copy, Debug)]
pub struct Map {
    /// How its keys hash.
    pub hashing: Hashing,
    /// It starts with the keys below this, which is at most 32.
    pub len: u8,
}

/// The operations of [`Map`]. The argument is the key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is the method of that name")]
pub enum MapVerb {
    Get,
    Insert,
    Remove,
    Upsert,
    Update,
    RemoveIf,
    TryInsert,
    GetOrInsertWith,
    Iter,
    Retain,
    Reclaim,
    ShrinkToFit,
    Reserve,
    Alter,
    UpdateOrInsert,
    TryInsertWith,
    /// An `entry`, and then its `insert`.
    EntryInsert,
    /// An `entry`, and then an `or_try_insert_with` that fails for some values.
    OrTryInsertWith,
    /// It inserts if the key is absent, and else removes, replaces or leaves it by its value.
    Compute,
    /// A `remove`, and then `Ref::try_unwrap`.
    Take,
    /// An `insert` of a key that the map did not start with.
    Grow,
    /// A `get` of every key in turn.
    GetAll,
    /// An `upsert` whose closure panics.
    Refuse,
    /// The part of a `retain` that removes one entry, if its value is still `fresh`.
    Evict,
}

/// Hashes that lead to one shard. Calls on one shard draw their tickets from one word, which finds
/// them without knowing how the map mixes a hash.
static ONE_SHARD: LazyLock<Vec<u64>> = LazyLock::new(|| {
    let search = || {
        simulate(Setup::named("the search for one shard's hashes"), |runner| {
            let map = HashMap::with_hasher(Verbatim::default()).with_patience(Patience::ZERO);
            let map = Rc::new(map);
            let ticket_word = |hash: u64| {
                let map = Rc::clone(&map);
                let id = runner.spawn(move || drop(map.insert(hash, ())));
                let steps = std::iter::from_fn(|| runner.next_step(id).filter(|_| runner.step(id)));
                let drew =
                    |_: &_| runner.events(id).iter().any(|e| matches!(e, Event::Ticketed(_)));
                let word = { steps }.find(drew).expect("an insertion takes a ticket").address;
                runner.finish(id);
                word
            };
            let wanted = ticket_word(0);
            (1..).filter(|&hash| ticket_word(hash) == wanted).take(MOST_KEYS).collect()
        })
    };
    // On a thread of its own, because executions do not nest.
    std::thread::spawn(search).join().expect("the search succeeds")
});

/// Depends on both, so that a lost update shows.
fn changed(old: Option<u32>, fresh: u32) -> u32 {
    (old.unwrap_or(1).wrapping_mul(0x9e37_79b9) >> 8) + fresh
}

fn is_doomed(value: u32) -> bool {
    !value.is_multiple_of(3)
}

fn decide(old: Option<u32>, fresh: u32) -> Operation<u32, u32> {
    match old.map(|old| (old, old / 32 % 3)) {
        Some((_, 0)) => Operation::Remove,
        Some((old, 1)) => Operation::Abort(old),
        _ => Operation::Insert(changed(old, fresh)),
    }
}

impl Map {
    fn keys(&self) -> std::ops::Range<u8> {
        0..self.len + SPARE_KEYS
    }
}

impl Subject for Map {
    type Verb = MapVerb;
    type State = Option<u32>;

    const HAS_GARBAGE: bool = true;

    #[rustfmt::skip]
    const VERBS: &[MapVerb] = &[
        Get, Insert, Remove, Upsert, Update, RemoveIf, TryInsert, GetOrInsertWith, Iter, Retain,
        Reclaim, Grow, GetAll, Refuse, Grow, Grow, Insert, Remove, ShrinkToFit, Reserve, Compute, Take,
        Alter, UpdateOrInsert, TryInsertWith, EntryInsert, OrTryInsertWith,
    ];

    fn is_long(verb: MapVerb) -> bool {
        matches!(verb, Reserve)
    }

    fn arbitrary(bytes: &mut Unstructured<'_>) -> arbitrary::Result<Self> {
        use Hashing::{Constant, OneShard, Spread};
        let hashing = *bytes.choose(&[OneShard, OneShard, Constant, Spread])?;
        Ok(Self { hashing, len: bytes.int_in_range(0..=12)? })
    }

    fn argument(&self, verb: MapVerb, byte: u8) -> u8 {
        match (verb, byte) {
            (Iter | Retain | Reclaim | GetAll | ShrinkToFit | Reserve, _) => 0,
            (Grow, _) => self.len + byte % SPARE_KEYS,
            // Most calls meet on two keys, of which one starts absent.
            (_, ..192) => byte % 2 * self.len,
            _ => byte % self.keys().end,
        }
    }

    fn build(&self, patience: Patience) -> Box<dyn Object<MapVerb>> {
        let map = HashMap::with_hasher(Verbatim::default()).with_patience(patience);
        Box::new(Real { map, subject: *self })
    }

    fn prepare(&self, perform: &mut Perform<'_, MapVerb>) {
        (0..self.len).for_each(|key| _ = perform(Insert, key));
    }

    fn inspect(&self, perform: &mut Perform<'_, MapVerb>) {
        _ = perform(GetAll, 0);
        _ = perform(Iter, 0);
    }

    fn specify(&self, value: &mut Option<u32>, call: Call<MapVerb>) -> Reply {
        let Call { verb, fresh, .. } = call;
        Ok(Vec::from_iter(match verb {
            Get => *value,
            Insert | Grow => value.replace(fresh),
            Remove | Take => value.take(),
            Compute => match decide(*value, fresh) {
                Operation::Insert(new) => Some(*value.insert(new)),
                Operation::Remove => value.take(),
                Operation::Abort(kept) => Some(kept),
            },
            Upsert => Some(*value.insert(changed(*value, fresh))),
            Update => value.map(|old| *value.insert(changed(Some(old), fresh))),
            RemoveIf => value.take_if(|value| is_doomed(*value)),
            Alter => {
                *value = value.map(|old| changed(Some(old), fresh));
                None
            }
            UpdateOrInsert => Some(*value.insert(value.map_or(fresh, |_| changed(*value, fresh)))),
            EntryInsert => Some(*value.insert(fresh)),
            OrTryInsertWith if is_doomed(fresh) => *value,
            TryInsert | TryInsertWith | GetOrInsertWith | OrTryInsertWith => {
                Some(*value.get_or_insert(fresh))
            }
            Evict => value.take_if(|value| *value == fresh).and(None),
            Reclaim | ShrinkToFit | Reserve => None,
            Refuse => return Err(fresh),
            Iter | Retain | GetAll => unreachable!("{verb:?} is not atomic"),
        }))
    }

    fn cost(&self, call: Call<MapVerb>, calls: u64) -> Cost {
        let keys = u64::from(self.keys().end);
        let chain = if self.hashing == Hashing::Constant { keys } else { keys.min(10) };
        // A search starts again after each resizing that moves its key.
        let search = (30 + 8 * chain) * u64::from(keys.ilog2() + 1);
        let (thunks, direct_steps) = match call.verb {
            Get => (0, search),
            Iter | GetAll => (0, 200 + keys * search),
            Retain => (2 * (keys + calls), 200 + keys * search),
            Reclaim => (keys + calls, 200),
            ShrinkToFit | Reserve => (16 * (4 + keys) + 2 * calls, 800),
            Alter => (2, 2 * search),
            _ => (2, search),
        };
        Cost { thunks, accesses: 40 + 6 * keys, direct_steps }
    }

    fn part(&self, call: Call<MapVerb>) -> u8 {
        call.argument
    }

    /// A walk promises a `get` of each key. It may see a key again only if that has been absent.
    fn atoms(&self, call: Call<MapVerb>, reply: Reply) -> Vec<(Call<MapVerb>, Reply)> {
        let (Iter | Retain | GetAll, Ok(pairs)) = (call.verb, &reply) else {
            return vec![(call, reply)];
        };
        let mut atoms = Vec::new();
        for key in self.keys() {
            let atom = |verb, fresh, found| (Call { verb, argument: key, fresh }, Ok(found));
            let of_key = pairs.chunks(2).filter(|pair| pair[0] == u32::from(key));
            let seen = Vec::from_iter(of_key.map(|pair| pair[1]));
            if seen.len() != 1 {
                atoms.push(atom(Get, 0, Vec::new()));
            }
            for (index, &value) in seen.iter().enumerate() {
                assert!(!seen[..index].contains(&value), "{call:?} saw key {key}'s entry twice");
                atoms.push(atom(Get, 0, vec![value]));
                if call.verb == Retain && is_doomed(value) {
                    atoms.push(atom(Evict, value, Vec::new()));
                }
            }
        }
        atoms
    }
}

struct Real {
    map: HashMap<Key, Item, Verbatim>,
    subject: Map,
}

impl Real {
    fn key(&self, name: u8) -> Key {
        let hash = match self.subject.hashing {
            Hashing::Spread => name.into(),
            Hashing::OneShard => ONE_SHARD[usize::from(name)],
            Hashing::Constant => 0,
        };
        Key { name: Item::new(name.into()), hash }
    }
}

/// Lets others run first, since the reference must keep the entry whatever they do.
fn read(entry: Ref<'_, Key, Item>) -> [u32; 2] {
    pause();
    [entry.key().name.value(), entry.value().value()]
}

impl Object<MapVerb> for Real {
    fn perform(&self, call: Call<MapVerb>) -> Vec<u32> {
        let (map, key, item) = (&self.map, self.key(call.argument), Item::new(call.fresh));
        let change = |old: Option<&Item>, captured: &Item| {
            pause();
            Item::new(changed(old.map(Item::value), captured.value()))
        };
        let found = match call.verb {
            Get => map.get(&key),
            Insert | Grow => map.insert(key, item),
            Remove => map.remove(&key),
            Upsert => Some(map.upsert(key, move |old| change(old, &item))),
            Update => map.update(key, move |old| change(Some(old), &item)),
            RemoveIf => map.remove_if(&key, move |_, old| {
                drop(change(Some(old), &item));
                is_doomed(old.value())
            }),
            TryInsert => Some(map.try_insert(key, item).unwrap_or_else(|refused| {
                assert_eq!(refused.value.value(), call.fresh);
                refused.current
            })),
            GetOrInsertWith => Some(map.get_or_insert_with(key, || item)),
            TryInsertWith => {
                let outcome = map.try_insert_with(key, || item);
                let is_ours = |entry: &Ref<'_, Key, Item>| entry.value().value() == call.fresh;
                assert!(outcome.as_ref().map_or_else(|other| !is_ours(other), is_ours));
                Some(outcome.unwrap_or_else(|current| current))
            }
            OrTryInsertWith => {
                let make = || if is_doomed(call.fresh) { Err(()) } else { Ok(item) };
                map.entry(key).or_try_insert_with(make).ok()
            }
            EntryInsert => Some(map.entry(key).insert(item)),
            UpdateOrInsert => {
                let first = item.clone();
                Some(map.update_or_insert(key, move |old| change(Some(old), &item), first))
            }
            Alter => {
                map.alter(&key, move |_, old| change(Some(&old), &item));
                None
            }
            Refuse => Some(map.upsert(key, move |_| refuse(item.value()))),
            Reclaim => {
                map.reclaim();
                None
            }
            ShrinkToFit => {
                map.shrink_to_fit();
                None
            }
            Reserve => {
                map.reserve(16);
                None
            }
            Take => match map.remove(&key).map(Ref::try_unwrap) {
                Some(Ok((_, value))) => return vec![value.value()],
                shared => shared.and_then(Result::err),
            },
            Compute => {
                use seniorobj_collections::Compute::*;
                let computed = map.compute(key, move |old| {
                    pause();
                    match decide(old.map(|(_, old)| old.value()), item.value()) {
                        Operation::Insert(new) => Operation::Insert(Item::new(new)),
                        Operation::Remove => Operation::Remove,
                        Operation::Abort(kept) => Operation::Abort(Item::new(kept)),
                    }
                });
                match computed {
                    Inserted(entry) | Updated { new: entry, .. } | Removed(entry) => Some(entry),
                    Aborted(kept) => return vec![kept.value()],
                    Absent => None,
                }
            }
            Iter => return map.iter().flat_map(read).collect(),
            GetAll => {
                let entries = self.subject.keys().filter_map(|name| map.get(&self.key(name)));
                return entries.flat_map(read).collect();
            }
            Retain => {
                let mut judged = Vec::new();
                map.retain(|key, value| {
                    judged.extend([key.name.value(), value.value()]);
                    !is_doomed(value.value())
                });
                return judged;
            }
            Evict => unreachable!("only the specification has it"),
        };
        Vec::from_iter(found.map(read).map(|[name, value]| {
            assert_eq!(name, u32::from(call.argument), "the entry of another key");
            value
        }))
    }

    fn relocate(self: Box<Self>, rebuild: bool) -> Box<dyn Object<MapVerb>> {
        assert_eq!(self.map.len(), self.map.iter().count(), "the length at rest");
        if !rebuild {
            return rebox(self);
        }
        self.map.shrink_to_fit();
        rebox(self)
    }
}
