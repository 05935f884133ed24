//! An object from a copy with another layout gets a panic, before anything else of it is touched.

use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Arc;
use std::{env, ptr};

use seniorobj_collections::compat::{dashmap, papaya};
use seniorobj_collections::{
    BoundedQueue, HashMap, HashSet, KeyedQueue, Operation, Patience, PriorityQueue, Queue,
    SeniorLock, SeniorObj, Stack,
};
use seniorobj_hosts::{Alive, HERE, caught};

use crate::support::{Plugin, view};

fn is_refusal<R>(outcome: Result<R, String>) -> bool {
    outcome.is_err_and(|message| message.contains("incompatible layout"))
}

/// `object` with another layout behind its first word, in pages that fault on any write.
fn foreign<T>(object: T) -> &'static mut T {
    let (size, kind) = (size_of::<T>(), libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the pages are new and large enough. The copy is never dropped, and any call on it
    // must stop at the first word, so it does not matter that the original is.
    unsafe {
        let pages = libc::mmap(ptr::null_mut(), size, libc::PROT_WRITE, kind, -1, 0);
        assert_ne!(pages, libc::MAP_FAILED);
        pages.cast::<T>().copy_from(&raw const object, 1);
        *pages.cast::<&u64>() = &u64::MAX;
        assert_eq!(libc::mprotect(pages, size, libc::PROT_READ), 0);
        &mut *pages.cast()
    }
}

/// Fails with the calls that were let through.
macro_rules! assert_refused {
    ($($call:expr),* $(,)?) => {{
        let calls = [$((stringify!($call), is_refusal(caught(|| _ = $call)))),*];
        let passed = Vec::from_iter(calls.iter().filter(|call| !call.1).map(|call| call.0));
        assert!(passed.is_empty(), "not refused: {passed:#?}");
    }};
}

macro_rules! assert_linear_refuses {
    ($it:ident, $($more:expr),*) => {
        assert_refused!(
            $it.patience(),
            $it.len(),
            $it.is_empty(),
            $it.push(1),
            $it.push_mut(1),
            $it.push_batch([1]),
            $it.pop(),
            $it.pop_mut(),
            $it.pop_batch(1, &mut Vec::new()),
            $it.peek(),
            $it.try_iter().next(),
            $($more),*
        )
    };
}

#[test]
fn queue() {
    let it = foreign(Queue::<u8>::new());
    assert_linear_refuses!(it, it.shrink_to_fit(), it.extend([1]));
}

#[test]
fn stack() {
    let it = foreign(Stack::<u8>::new());
    assert_linear_refuses!(it, it.shrink_to_fit(), it.extend([1]));
}

#[test]
fn bounded_queue() {
    let it = foreign(BoundedQueue::<u8>::new(1));
    assert_linear_refuses!(it, it.force_push(1), it.capacity(), it.is_full());
}

#[test]
fn queue_of_large_items() {
    let it = foreign(Queue::<[u64; 16]>::new());
    assert_refused!(it.push([1; 16]), it.push_batch([[1; 16]]), it.pop(), it.peek());
    let it = foreign(BoundedQueue::<[u64; 16]>::new(1));
    assert_refused!(it.push([1; 16]), it.force_push([1; 16]), it.push_batch([[1; 16]]), it.peek());
}

#[test]
fn priority_queue() {
    let it = foreign(PriorityQueue::<u8>::new());
    assert_refused!(
        it.patience(),
        it.len(),
        it.is_empty(),
        it.reclaim(),
        it.shrink_to_fit(),
        it.push(1),
        it.pop(),
        it.peek(),
        it.extend([1]),
    );
}

#[test]
fn keyed_queue() {
    let it = foreign(KeyedQueue::<u8, [u64; 16]>::new());
    assert_refused!(
        it.patience(),
        it.len(),
        it.is_empty(),
        it.shrink_to_fit(),
        it.push(1, [1; 16]),
        it.pop(),
        it.pop_at_least(1),
        it.peek_priority(),
        it.extend([(1, [1; 16])]),
    );
}

/// Lies at an offset that only the maker knows, so it must not be used either.
#[derive(Clone)]
struct Untouched;

impl std::hash::BuildHasher for Untouched {
    type Hasher = std::hash::DefaultHasher;

    fn build_hasher(&self) -> Self::Hasher {
        panic!("the hasher was used")
    }
}

#[test]
fn map() {
    let it = foreign(HashMap::<u8, u8, _>::with_hasher(Untouched));
    assert_refused!(
        it.patience(),
        it.hasher(),
        it.capacity(),
        it.reserve(1),
        it.shrink_to_fit(),
        it.compute(1, |_| Operation::Abort(())),
        it.len(),
        it.is_empty(),
        it.iter().next(),
        it.keys().next(),
        it.values().next(),
        format!("{it:?}"),
        it.reclaim(),
        it.get(&1),
        it.contains_key(&1),
        it.insert(1, 1),
        it.try_insert(1, 1),
        it.get_or_insert_with(1, || 1),
        it.update(1, |_| 1),
        it.upsert(1, |_| 1),
        it.remove(&1),
        it.remove_if(&1, |_, _| true),
        it.retain(|_, _| true),
        it.clear(),
        it.extend([(1, 1)]),
        it.view(&1, |_, _| ()),
        it.entry(1).or_default(),
        it.get_or_insert(1, 1),
        it.try_insert_with(1, || 1),
        it.update_or_insert(1, |_| 1, 1),
        it.update_or_insert_with(1, |_| 1, || 1),
        it.alter(&1, |_, _| 1),
        it.alter_all(|_, _| 1),
        it.clone(),
    );
}

/// Each is a map under another name.
#[test]
fn wrappers_of_the_map() {
    let set = foreign(HashSet::<u8, _>::with_hasher(Untouched));
    let dash = foreign(dashmap::DashMap::<u8, u8, _>::with_hasher(Untouched));
    let pinned = foreign(papaya::HashMap::<u8, u8, _>::with_hasher(Untouched));
    assert_refused!(
        set.len(),
        set.hasher(),
        set.contains(&1),
        set.insert(1),
        set.remove(&1),
        dash.get(&1),
        dash.insert(1, 1),
        pinned.pin().get(&1).is_some(),
        pinned.pin().insert(1, 1).is_some(),
    );
}

#[test]
fn objects() {
    let (object, lock) = (foreign(SeniorObj::new(0_u8)), foreign(SeniorLock::new()));
    assert_refused!(
        object.patience(),
        object.apply(|_, _| Ok(())),
        object.reclaim(),
        object.get_mut(),
        lock.patience(),
        lock.run(&Arc::new(()), |_, _| Ok(())),
        lock.reclaim(),
    );
}

#[test]
#[ignore = "needs a plug-in from another build, which .ci/hosts and .ci/miri make"]
fn a_plugin_from_another_build() {
    let library = env::var_os("INCOMPATIBLE_PLUGIN").unwrap();
    let plugin = Plugin::load_from(Path::new(&library), libc::LM_ID_BASE);
    let alive = Alive::default();
    // The last type is the tests' own pair of a lock and its state, whose order may differ.
    for (ours, theirs) in HERE.kinds.iter().zip(plugin.kinds).rev().skip(1) {
        let bag = (theirs.make)(Patience::DEFAULT);
        bag.put(1, &alive);
        let seen = view(&*bag, ours);
        assert_refused!(seen.put(2, &alive), seen.take());
        assert_eq!([bag.take(), bag.take()], [Some(1), None], "{}", ours.name);
    }
    // Only the plug-in's code could drop them.
    let parts = ManuallyDrop::new((plugin.new_parts)());
    assert!(is_refusal((plugin.visit)(&(HERE.new_lock)(), &parts)));
}
