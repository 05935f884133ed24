//! Every type behind one interface.

use std::panic::resume_unwind;
use std::sync::Arc;

use seniorobj_collections::{
    BoundedQueue, HashMap, KeyedQueue, Patience, PriorityQueue, Queue, SeniorLock, SeniorObj,
    Stack, Stale, Tx,
};

use crate::caught;
use crate::items::{Alive, Item, Large, Owning, Padded};
use crate::objects::Parts;

/// Called by each run of a closure. An `Err` makes that run panic with it.
pub type Hook = Arc<dyn Fn() -> Result<(), String> + Send + Sync>;

/// Holds numbers in some order.
pub trait Bag: Send + Sync {
    /// There is room for 4,096.
    fn put(&self, number: u64, alive: &Alive);

    /// `None` if it is empty, or a map whose key another thread took first.
    fn take(&self) -> Option<u64>;

    /// Runs a closure that calls `hook`, and gives the message of any panic. `None` if the type
    /// takes no closures.
    fn run(&self, _hook: Hook) -> Option<Result<(), String>> {
        None
    }

    /// Drops what its closures left behind.
    fn tidy(&self) {}
}

/// One type, as one copy of the crates has compiled it.
pub struct Kind {
    /// For messages.
    pub name: &'static str,
    /// Makes an empty one.
    pub make: fn(Patience) -> Box<dyn Bag>,
    /// Gives this copy's methods to one that any copy made.
    pub adopt: fn(*mut ()) -> *mut dyn Bag,
}

macro_rules! kinds {
    ($($type:ty: $make:expr,)*) => {
        &[$(Kind {
            name: stringify!($type),
            make: |patience| Box::<$type>::new($make.with_patience(patience)),
            adopt: |bag| bag.cast::<$type>(),
        }),*]
    };
}

pub(crate) const KINDS: &[Kind] = kinds! {
    Queue<Owning>: Queue::new(),
    BoundedQueue<Padded>: BoundedQueue::new(4096),
    BoundedQueue<Large>: BoundedQueue::new(4096),
    Stack<Large>: Stack::new(),
    PriorityQueue<Owning>: PriorityQueue::new(),
    KeyedQueue<u64, Large>: KeyedQueue::new(),
    HashMap<u64, Owning>: HashMap::new(),
    SeniorObj<Parts>: SeniorObj::new(Parts::default()),
    Locked: Locked::default(),
};

fn obey(hook: &Hook) {
    hook().unwrap_or_else(|message| resume_unwind(Box::new(message)));
}

macro_rules! push_and_pop {
    ($($type:ty: $item:ty),*) => {$(
        impl Bag for $type {
            fn put(&self, number: u64, alive: &Alive) {
                self.push(<$item>::new(number, alive));
            }

            fn take(&self) -> Option<u64> {
                Some(self.pop()?.number())
            }
        }
    )*};
}

push_and_pop!(Queue<Owning>: Owning, Stack<Large>: Large, PriorityQueue<Owning>: Owning);

impl<T: Item> Bag for BoundedQueue<T> {
    fn put(&self, number: u64, alive: &Alive) {
        assert!(self.push_batch([T::new(number, alive)]).is_ok());
    }

    fn take(&self) -> Option<u64> {
        Some(self.pop()?.number())
    }
}

impl Bag for KeyedQueue<u64, Large> {
    fn put(&self, number: u64, alive: &Alive) {
        self.push(number, Large::new(number, alive));
    }

    fn take(&self) -> Option<u64> {
        Some(self.pop()?.1.number())
    }
}

impl Bag for HashMap<u64, Owning> {
    fn put(&self, number: u64, alive: &Alive) {
        self.insert(number, Owning::new(number, alive));
        self.update(number, Owning::clone);
    }

    fn take(&self) -> Option<u64> {
        let key = *self.keys().next()?;
        Some(self.remove(&key)?.number())
    }

    /// It needs key 0.
    fn run(&self, hook: Hook) -> Option<Result<(), String>> {
        let change = move |old: &Owning| {
            obey(&hook);
            old.clone()
        };
        Some(caught(|| assert!(self.update(0, change).is_some())))
    }

    fn tidy(&self) {
        self.reclaim();
    }
}

/// A lock beside its state.
#[derive(Default)]
struct Locked(SeniorLock, Arc<Parts>);

impl Locked {
    fn with_patience(self, patience: Patience) -> Self {
        Self(self.0.with_patience(patience), self.1)
    }

    fn apply<R: Send + 'static>(
        &self,
        closure: impl for<'s> Fn(&'s Parts, &mut Tx<'s>) -> Result<R, Stale> + Send + Sync + 'static,
    ) -> R {
        self.0.run(&self.1, closure)
    }

    fn reclaim(&self) {
        self.0.reclaim();
    }
}

macro_rules! apply_to_parts {
    ($($type:ty),*) => {$(
        impl Bag for $type {
            fn put(&self, number: u64, alive: &Alive) {
                let item = Owning::new(number, alive);
                self.apply(move |parts, tx| parts.put(tx, &item));
            }

            fn take(&self) -> Option<u64> {
                Some(self.apply(|parts, tx| parts.take(tx))?.number())
            }

            fn run(&self, hook: Hook) -> Option<Result<(), String>> {
                Some(caught(|| {
                    self.apply(move |parts, tx| parts.visit(tx).map(|_| obey(&hook)));
                }))
            }

            fn tidy(&self) {
                self.reclaim();
            }
        }
    )*};
}

apply_to_parts!(SeniorObj<Parts>, Locked);
