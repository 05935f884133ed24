//! Every collection and building block behind one interface, for the tests that concern them all.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use seniorobj_collections::*;

pub trait Bag<T>: Send + Sync {
    fn put(&self, item: T);
    /// Removes some item and lets go of it. False if there was none.
    fn discard(&self) -> bool;
}

pub trait Stored: Ord + Clone + Send + Sync + 'static {}
impl<T: Ord + Clone + Send + Sync + 'static> Stored for T {}

struct Adapter<C, T>(C, fn(&C, T), fn(&C) -> bool);

impl<C: Send + Sync, T> Bag<T> for Adapter<C, T> {
    fn put(&self, item: T) {
        self.1(&self.0, item);
    }

    fn discard(&self) -> bool {
        self.2(&self.0)
    }
}

fn bag<C, T: Stored>(collection: C, put: fn(&C, T), discard: fn(&C) -> bool) -> Arc<dyn Bag<T>>
where
    C: Send + Sync + 'static,
{
    Arc::new(Adapter(collection, put, discard))
}

/// Makes an item too large to be stored in place.
type Padded<T> = (T, [u64; 4]);

fn fresh_key() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    NEXT.fetch_add(1, Relaxed)
}

pub fn collections<T: Stored>(patience: Patience) -> Vec<(&'static str, Arc<dyn Bag<T>>)> {
    macro_rules! popping {
        ($new:expr, $put:expr) => {
            (stringify!($new), bag($new.with_patience(patience), $put, |c| c.pop().is_some()))
        };
    }
    let map = bag(
        HashMap::new().with_patience(patience),
        |map, item| drop(map.insert(fresh_key(), item)),
        |map| map.keys().any(|key| map.remove(&*key).is_some()),
    );
    vec![
        popping!(Queue::<T>::new(), |c, item| c.push(item)),
        popping!(Queue::<Padded<T>>::new(), |c, item| c.push((item, [0; 4]))),
        popping!(Stack::<T>::new(), |c, item| c.push(item)),
        popping!(BoundedQueue::<T>::new(4096), |c, item| assert!(c.push(item).is_ok())),
        popping!(PriorityQueue::<T>::new(), |c, item| c.push(item)),
        popping!(KeyedQueue::<u8, T>::new(), |c, item| c.push(fresh_key() as u8, item)),
        ("HashMap", map),
    ]
}

pub fn blocks<T: Stored>(patience: Patience) -> Vec<(&'static str, Arc<dyn Bag<T>>)> {
    macro_rules! popping {
        ($block:ident) => {{
            let object = bag(
                SeniorObj::new($block::<T>::new()).with_patience(patience),
                |object, item: T| object.apply(move |block, tx| block.push(tx, item.clone())),
                |object| object.apply(|block, tx| Ok(block.pop(tx)?.is_some())),
            );
            (stringify!($block), object)
        }};
    }
    vec![popping!(TxQueue), popping!(TxStack), popping!(TxHeap), popping!(TxVec)]
}

pub fn drain<T>(bag: &dyn Bag<T>) -> usize {
    std::iter::from_fn(|| bag.discard().then_some(())).count()
}
