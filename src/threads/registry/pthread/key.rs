//! The one pthread key of this copy of the crate.

use std::ffi::c_void;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

use libc::pthread_key_t;

/// The key, or one of the two values below. The CAS pairs with the loads, and publishes the key.
static KEY: AtomicUsize = AtomicUsize::new(UNMADE);
const UNMADE: usize = usize::MAX;
/// It has been deleted, or the process had none left.
const GONE: usize = usize::MAX - 1;

const IS_GLIBC: bool = cfg!(target_env = "gnu");

#[derive(Clone, Copy)]
pub(super) struct Key(pthread_key_t);

impl Key {
    fn numbered(number: usize) -> Option<Self> {
        (number < GONE).then_some(Self(number as pthread_key_t))
    }

    pub(super) fn existing() -> Option<Self> {
        Self::numbered(KEY.load(Acquire))
    }

    /// Makes the key unless that has been tried.
    pub(super) fn made_with(destructor: unsafe extern "C" fn(*mut c_void)) -> Option<Self> {
        if KEY.load(Acquire) == UNMADE {
            let mut key = 0;
            // SAFETY: the destructor stays mapped until the key is deleted.
            let is_made = unsafe { libc::pthread_key_create(&raw mut key, Some(destructor)) } == 0;
            let mine = if is_made { key as usize } else { GONE };
            if KEY.compare_exchange(UNMADE, mine, AcqRel, Acquire).is_err() {
                Self::give_back(mine);
            }
        }
        Self::existing()
    }

    pub(super) fn delete() {
        Self::give_back(KEY.swap(GONE, AcqRel));
    }

    fn give_back(number: usize) {
        if let Some(Self(key)) = Self::numbered(number) {
            // SAFETY: both callers have the only copy of a key of ours that `KEY` does not hold.
            unsafe { libc::pthread_key_delete(key) };
        }
    }

    /// glibc has room in each thread for 32 keys, and allocates when it first sets a later one.
    pub(super) fn may_allocate(self) -> bool {
        IS_GLIBC && self.0 >= 32
    }

    pub(super) fn get(self) -> *mut c_void {
        // SAFETY: the key has been made.
        let get = || unsafe { libc::pthread_getspecific(self.0) };
        // glibc keeps the value of a deleted key with this number until it is first read. If a
        // handler sets the key in the middle of that read, the old value passes for a new one.
        if IS_GLIBC {
            get();
        }
        get()
    }

    /// False if there was no memory for it.
    ///
    /// # Safety
    ///
    /// The destructor can take `value`.
    pub(super) unsafe fn set(self, value: *const c_void) -> bool {
        // SAFETY: the key has been made.
        unsafe { libc::pthread_setspecific(self.0, value) == 0 }
    }
}
