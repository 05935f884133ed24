//! Seats under a pthread key.
//!
//! A Rust thread-local with a destructor is registered under the loader's lock, and keeps a plug-in
//! mapped. A key does neither. It is made when this code is loaded, and deleted when it is unloaded.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

use libc::pthread_key_t;

#[cfg(all(target_os = "linux", any(target_env = "gnu", target_env = "musl")))]
use super::cache;
use super::{Allocation, Registry, Seat, Stay};

#[cfg(not(all(target_os = "linux", any(target_env = "gnu", target_env = "musl"))))]
mod cache {
    use super::Seat;

    pub(super) fn get() -> Option<&'static Seat> {
        None
    }

    pub(super) fn set(_: Option<&'static Seat>) {}

    pub(super) fn use_if_in_executable() -> bool {
        false
    }
}

/// The key, or one of the two values below. The CAS pairs with the loads, and publishes the key.
static KEY: AtomicUsize = AtomicUsize::new(UNMADE);
const UNMADE: usize = usize::MAX;
const DELETED: usize = usize::MAX - 1;

/// glibc has room in each thread for this many keys, and allocates when it first sets a later one.
const KEYS_IN_PLACE: pthread_key_t = if cfg!(target_env = "gnu") { 32 } else { pthread_key_t::MAX };

/// A thread's exit makes at least this many rounds of destructors. Once the seat is given up, the
/// key counts them, so that a call from another destructor knows not to stay.
const ROUNDS: usize = 4;

#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static AT_LOAD: extern "C" fn() = at_load;

extern "C" fn at_load() {
    made_key();
    if !cache::use_if_in_executable() {
        // SAFETY: a library's handlers run before it is unmapped.
        unsafe { libc::atexit(at_unload) };
    }
}

extern "C" fn at_unload() {
    if let Some(key) = as_key(KEY.swap(DELETED, AcqRel)) {
        // SAFETY: it is ours, and is deleted once.
        unsafe { libc::pthread_key_delete(key) };
    }
}

unsafe extern "C" fn at_thread_exit(value: *mut c_void) {
    let round = match as_seat(value) {
        Some(seat) => {
            cache::set(None);
            seat.vacate();
            1
        }
        None => value.addr() + 1,
    };
    if let Some(key) = key().filter(|_| round <= ROUNDS) {
        set(key, ptr::without_provenance(round));
    }
}

fn as_key(number: usize) -> Option<pthread_key_t> {
    (number < DELETED).then_some(number as pthread_key_t)
}

fn key() -> Option<pthread_key_t> {
    as_key(KEY.load(Acquire))
}

/// Another library's constructor may make a call before ours has run.
fn made_key() -> Option<pthread_key_t> {
    let mut mine = 0;
    // SAFETY: the destructor stays mapped until the key is deleted. A key that lost was never used.
    unsafe {
        if KEY.load(Acquire) == UNMADE
            && libc::pthread_key_create(&raw mut mine, Some(at_thread_exit)) == 0
            && KEY.compare_exchange(UNMADE, mine as usize, AcqRel, Acquire).is_err()
        {
            libc::pthread_key_delete(mine);
        }
    }
    key()
}

fn get(key: pthread_key_t) -> *mut c_void {
    // SAFETY: the key has been made.
    unsafe { libc::pthread_getspecific(key) }
}

fn set(key: pthread_key_t, value: *const c_void) -> bool {
    // SAFETY: the key has been made, and its destructor expects a seat or a round.
    unsafe { libc::pthread_setspecific(key, value) == 0 }
}

fn as_seat(value: *mut c_void) -> Option<&'static Seat> {
    // SAFETY: the key holds null, a round or a seat, and seats are never freed.
    (value.addr() > ROUNDS).then(|| unsafe { &*value.cast() })
}

/// Otherwise a handler's call could take a second seat just before the first is recorded.
fn without_signals<R>(work: impl FnOnce() -> R) -> R {
    struct Restore(libc::sigset_t);

    impl Drop for Restore {
        fn drop(&mut self) {
            // SAFETY: it is the mask that the thread had.
            unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &raw const self.0, ptr::null_mut()) };
        }
    }

    let (mut all, mut before) = (MaybeUninit::zeroed(), MaybeUninit::zeroed());
    // SAFETY: both sets are zeroed, and the calls fill them in.
    let _restore = Restore(unsafe {
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_BLOCK, all.as_ptr(), before.as_mut_ptr());
        before.assume_init()
    });
    work()
}

pub(in crate::threads) struct Threads;

impl Registry for Threads {
    // Inlined, the compiler could hoist the cache's thread-local access above its test.
    #[inline(never)]
    fn seat(&self) -> Option<&'static Seat> {
        cache::get().or_else(|| as_seat(get(key()?)))
    }

    fn sit(&self, take: &dyn Fn() -> &'static Seat, may: Allocation) -> (&'static Seat, Stay) {
        let key = made_key().filter(|&key| key < KEYS_IN_PLACE || may == Allocation::Allowed);
        let Some(key) = key else { return (take(), Stay::Unrecorded) };
        without_signals(|| {
            let before = get(key);
            if let Some(seat) = as_seat(before) {
                return (seat, Stay::UntilExit);
            }
            let seat = take();
            if !set(key, ptr::from_ref(seat).cast()) {
                return (seat, Stay::Unrecorded);
            }
            cache::set(Some(seat));
            (seat, if before.is_null() { Stay::UntilExit } else { Stay::ThisCall })
        })
    }

    fn forget(&self) {
        without_signals(|| {
            cache::set(None);
            key().map(|key| set(key, ptr::without_provenance(1)))
        });
    }
}
