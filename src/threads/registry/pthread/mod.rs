//! Seats under a pthread key.
//!
//! A Rust thread-local with a destructor is registered under the loader's lock, and keeps a plug-in
//! mapped. A key does neither. It is made when this code is loaded, and deleted when it is unloaded.
//!
//! The key is always written before the cache. So a handler that gets in between, as one for a
//! fault may, can cost a seat but never finds one that has been given up.

mod cache;
mod key;
mod mask;
mod place;

use std::ffi::c_void;
use std::ptr;

use key::Key;
use mask::Masked;
use place::Place;

use super::{Allocation, Registry, Seat, Stay};

/// A thread's exit makes at least this many rounds of destructors.
const ROUNDS: usize = 4;

/// What a thread has under the key.
#[derive(Clone, Copy)]
enum Entry {
    Empty,
    Seated(&'static Seat),
    /// The seat has been given up, and a call from another destructor must not stay. Each round
    /// clears the key, so this is written again until the count says that none is left.
    Ending(usize),
}

impl Entry {
    /// # Safety
    ///
    /// `value` was under the key.
    unsafe fn from_raw(value: *mut c_void) -> Self {
        match value.addr() {
            0 => Self::Empty,
            round @ 1..=ROUNDS => Self::Ending(round),
            // SAFETY: only `write` sets the key, and seats are never freed.
            _ => Self::Seated(unsafe { &*value.cast() }),
        }
    }

    fn read(key: Key) -> Self {
        // SAFETY: it is under the key.
        unsafe { Self::from_raw(key.get()) }
    }

    /// Sets the key and then the cache, or returns false and sets neither.
    fn write(self, key: Key) -> bool {
        let value = match self {
            Self::Seated(seat) => ptr::from_ref(seat).cast(),
            Self::Ending(round @ 1..=ROUNDS) => ptr::without_provenance(round),
            Self::Ending(_) | Self::Empty => ptr::null(),
        };
        // SAFETY: the destructor reads it with `from_raw`.
        let is_set = unsafe { key.set(value) };
        if is_set {
            cache::set(self.seat());
        }
        is_set
    }

    fn seat(self) -> Option<&'static Seat> {
        if let Self::Seated(seat) = self { Some(seat) } else { None }
    }
}

#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static AT_LOAD: extern "C" fn() = at_load;

#[used]
#[cfg(not(target_vendor = "apple"))]
#[unsafe(link_section = ".fini_array")]
static AT_UNLOAD: extern "C" fn() = at_unload;

extern "C" fn at_load() {
    match place::find() {
        Place::Executable => cache::turn_on(),
        Place::Library => {}
        Place::OtherNamespace => Key::delete(),
    }
    Key::made_with(at_thread_exit);
    #[cfg(target_vendor = "apple")]
    // SAFETY: there, the handlers that lie in a library run before it is unmapped.
    unsafe {
        libc::atexit(at_unload)
    };
}

/// Also runs as the process exits. Threads that still make calls then take a seat for each.
extern "C" fn at_unload() {
    if !cache::is_used() {
        Key::delete();
    }
}

/// # Safety
///
/// `value` was under the key, and the thread is ending.
unsafe extern "C" fn at_thread_exit(value: *mut c_void) {
    let Some(key) = Key::existing() else { return };
    let _masked = Masked::new();
    // SAFETY: passed on to the caller.
    let ended = unsafe { Entry::from_raw(value) };
    // The key was cleared before this was called, so a handler may have sat down again.
    let late = Entry::read(key);
    let round = if let Entry::Ending(round) = ended { round + 1 } else { 1 };
    // ThreadSanitizer forgets the thread in the last round, and code that it watches would crash.
    let mark = if cfg!(seniorobj_tsan) { Entry::Empty } else { Entry::Ending(round) };
    if !mark.write(key) {
        return;
    }
    [ended, late].into_iter().filter_map(Entry::seat).for_each(Seat::vacate);
}

pub(in crate::threads) struct Threads;

impl Registry for Threads {
    // Inlined into a loop, the address of the cache could be worked out ahead of its test.
    #[inline(never)]
    fn seat(&self) -> Option<&'static Seat> {
        #[inline(never)]
        fn ask_key() -> Option<&'static Seat> {
            Entry::read(Key::existing()?).seat()
        }
        cache::get().unwrap_or_else(ask_key)
    }

    fn sit(&self, take: &dyn Fn() -> &'static Seat, may: Allocation) -> (&'static Seat, Stay) {
        // Another library's constructor may make a call before ours has run.
        let key = Key::made_with(at_thread_exit);
        let Some(key) = key.filter(|key| !key.may_allocate() || may == Allocation::Allowed) else {
            return (take(), Stay::Unrecorded);
        };
        let _masked = Masked::new();
        let (seat, stay) = match Entry::read(key) {
            Entry::Empty => (take(), Stay::UntilExit),
            Entry::Ending(_) => (take(), Stay::ThisCall),
            Entry::Seated(seat) => {
                cache::set(Some(seat));
                return (seat, Stay::UntilExit);
            }
        };
        (seat, if Entry::Seated(seat).write(key) { stay } else { Stay::Unrecorded })
    }

    fn forget(&self) {
        let _masked = Masked::new();
        Key::existing().map(|key| Entry::Ending(1).write(key));
    }
}
