//! Values that notice when they are torn, used after their drop, dropped twice or never dropped.
//!
//! They report to a register instead of panicking, because the engine rightly swallows the panics
//! of late helpers and of destructors, and those are the very places to watch.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::panic::resume_unwind;

use crate::runner::pause;

#[derive(Default)]
struct Register {
    /// By serial number, the value of each item that is alive.
    alive: Vec<Option<u32>>,
    first_fault: Option<String>,
}

thread_local!(static REGISTER: RefCell<Register> = RefCell::default());

/// Fails the current [`audit`] at its end, without unwinding.
pub fn report(fault: String) {
    REGISTER.with_borrow_mut(|register| _ = register.first_fault.get_or_insert(fault));
}

/// Runs `body`, which must drop every [`Item`] that it makes.
///
/// # Panics
///
/// If it does not, or if a fault was reported.
pub fn audit<R>(body: impl FnOnce() -> R) -> R {
    REGISTER.take();
    let result = body();
    let Register { alive, first_fault } = REGISTER.take();
    if let Some(fault) = first_fault {
        panic!("{fault}");
    }
    let leaked = Vec::from_iter(alive.into_iter().flatten());
    assert!(leaked.is_empty(), "items were never dropped: {leaked:?}");
    result
}

/// How many items are alive.
pub fn alive() -> usize {
    REGISTER.with_borrow(|register| register.alive.iter().flatten().count())
}

/// The payload of a panic that a test asked for. Losing runs must drop theirs.
#[derive(Debug)]
pub struct Refusal(pub Item);

/// Panics with a [`Refusal`], and past the panic hook, which a fuzzer would take for a crash.
pub fn refuse(value: u32) -> ! {
    resume_unwind(Box::new(Refusal(Item::new(value))))
}

/// Something to put in a collection.
pub trait Payload: Send + Sync + 'static {
    /// One that stands for `value`.
    fn new(value: u32) -> Self;
    /// What it stands for. Reports a fault if it is damaged.
    fn value(&self) -> u32;
}

/// One word with a destructor. Comparing two takes a step, so others can run meanwhile.
#[derive(Debug)]
#[repr(align(8))]
pub struct Item {
    serial: u32,
    value: u32,
}

impl Item {
    /// Comparing an item that has this bit in its value panics with a [`Refusal`] of that value.
    pub const INCOMPARABLE: u32 = 1 << 31;

    fn check(&self, verb: &str) -> bool {
        let known = REGISTER.with_borrow(|all| all.alive.get(self.serial as usize).copied());
        match known {
            Some(Some(value)) if value == self.value => return true,
            Some(None) => report(format!("{self:?} was {verb} after it was dropped")),
            _ => report(format!("{self:x?} was {verb}, but is freed memory or was never made")),
        }
        false
    }
}

impl Payload for Item {
    fn new(value: u32) -> Self {
        REGISTER.with_borrow_mut(|register| {
            register.alive.push(Some(value));
            Self { serial: register.alive.len() as u32 - 1, value }
        })
    }

    fn value(&self) -> u32 {
        self.check("read");
        self.value
    }
}

impl Clone for Item {
    fn clone(&self) -> Self {
        pause();
        Self::new(self.value())
    }
}

impl Drop for Item {
    fn drop(&mut self) {
        if self.check("dropped") {
            REGISTER.with_borrow_mut(|register| register.alive[self.serial as usize] = None);
        }
    }
}

/// Takes a step, and panics if either is [`Item::INCOMPARABLE`].
pub fn compare(ours: &impl Payload, theirs: &impl Payload) -> Ordering {
    pause();
    let (ours, theirs) = (ours.value(), theirs.value());
    if ours.max(theirs) >= Item::INCOMPARABLE {
        refuse(ours.max(theirs));
    }
    ours.cmp(&theirs)
}

impl Ord for Item {
    fn cmp(&self, other: &Self) -> Ordering {
        compare(self, other)
    }
}

impl PartialOrd for Item {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Item {}

/// `N` words without a destructor. Each depends on the value, so a mixture of two shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Words<const N: usize>([u64; N]);

impl<const N: usize> Payload for Words<N> {
    fn new(value: u32) -> Self {
        Self(std::array::from_fn(|index| (index as u64 + 1) << 32 | u64::from(value)))
    }

    fn value(&self) -> u32 {
        let value = self.0[0] as u32;
        if *self != Self::new(value) {
            report(format!("{self:x?} is torn, or freed memory"));
        }
        value
    }
}

/// An [`Item`] and `N` more words.
#[derive(Debug)]
pub struct Padded<const N: usize>(Item, Words<N>);

impl<const N: usize> Payload for Padded<N> {
    fn new(value: u32) -> Self {
        Self(Item::new(value), Words::new(value))
    }

    fn value(&self) -> u32 {
        if self.0.value() != self.1.value() {
            report(format!("{self:x?} is torn"));
        }
        self.0.value
    }
}

/// An [`Item`] with a hash of the test's choosing, under [`Verbatim`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    /// Tells it from other keys.
    pub name: Item,
    /// Its hash.
    pub hash: u64,
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
    }
}

/// Hashes a `u64` to itself.
pub type Verbatim = BuildHasherDefault<LastWord>;

/// The hasher of [`Verbatim`].
#[derive(Debug, Default)]
pub struct LastWord(u64);

impl Hasher for LastWord {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = u64::from_ne_bytes(bytes.try_into().expect("only words are hashed"));
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
