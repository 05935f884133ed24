//! Plug-ins, processes and keys.
#![allow(dead_code, reason = "some configurations leave tests out")]

use std::ffi::{CStr, CString, c_void};
use std::ops::Deref;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier};
use std::{env, fs, ptr, thread};

use seniorobj_collections::Patience;
use seniorobj_hosts::{Alive, Bag, HERE, Hook, Kind, Side};

/// A loaded copy of the library. It stays unless it is unloaded.
pub struct Plugin {
    handle: *mut c_void,
    side: &'static Side,
    name: String,
}

// SAFETY: any thread may close a library.
unsafe impl Send for Plugin {}

fn built_library() -> PathBuf {
    env::current_exe().unwrap().with_file_name("libseniorobj_hosts.so")
}

impl Plugin {
    pub fn load() -> Self {
        Self::load_from(&built_library(), libc::LM_ID_BASE)
    }

    pub fn load_with_own_libc() -> Self {
        Self::load_from(&built_library(), libc::LM_ID_NEWLM)
    }

    /// Loads a copy of the file, so that no other test has the same plug-in.
    pub fn load_from(library: &Path, namespace: libc::Lmid_t) -> Self {
        static LOADS: AtomicUsize = AtomicUsize::new(0);
        let name = format!("plugin-{}-{}.so", std::process::id(), LOADS.fetch_add(1, SeqCst));
        let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&name);
        fs::copy(library, &copy).unwrap();
        let path = CString::new(copy.as_os_str().as_bytes()).unwrap();
        // SAFETY: it is this package's library, whose one function has that type.
        unsafe {
            let handle = match namespace {
                libc::LM_ID_BASE => libc::dlopen(path.as_ptr(), libc::RTLD_NOW),
                _ => libc::dlmopen(namespace, path.as_ptr(), libc::RTLD_NOW),
            };
            fs::remove_file(copy).unwrap();
            assert!(!handle.is_null(), "{:?}", CStr::from_ptr(libc::dlerror()));
            let side: extern "C" fn() -> *const Side =
                std::mem::transmute(libc::dlsym(handle, c"seniorobj_hosts_side".as_ptr()));
            assert!(!ptr::eq(side(), &HERE));
            Self { handle, side: &*side(), name }
        }
    }

    /// Valid until [`unload`](Self::unload).
    pub fn side(&self) -> &'static Side {
        self.side
    }

    /// Closes it, and checks that it is gone.
    pub fn unload(self) {
        let is_mapped = || fs::read_to_string("/proc/self/maps").unwrap().contains(&self.name);
        assert!(is_mapped());
        // SAFETY: the test has done with it.
        assert_eq!(unsafe { libc::dlclose(self.handle) }, 0);
        assert!(!is_mapped(), "the plug-in is still mapped");
    }
}

impl Deref for Plugin {
    type Target = Side;

    fn deref(&self) -> &Side {
        self.side
    }
}

/// `bag` with the methods of `kind`, which must be its own type in any copy.
pub fn view<'a>(bag: &'a dyn Bag, kind: &Kind) -> &'a dyn Bag {
    // SAFETY: the same object, as the same type.
    unsafe { &*(kind.adopt)(ptr::from_ref(bag).cast_mut().cast()) }
}

/// As [`view`], so that `kind`'s copy drops it too.
pub fn hand_over(bag: Box<dyn Bag>, kind: &Kind) -> Box<dyn Bag> {
    // SAFETY: the same box, as the same type. Both copies allocate with the system's allocator.
    unsafe { Box::from_raw((kind.adopt)(Box::into_raw(bag).cast())) }
}

/// A bag that holds number 0, if its type takes closures.
pub fn with_closures(kind: &Kind, patience: Patience) -> Option<Box<dyn Bag>> {
    let bag = (kind.make)(patience);
    bag.put(0, &Alive::default());
    bag.run(Arc::new(|| Ok(()))).map(|_| bag)
}

/// Stops its first run at the barrier, twice. All runs end in `outcome`.
pub fn stalling(barrier: &Arc<Barrier>, outcome: Result<(), String>) -> Hook {
    let (barrier, has_run) = (barrier.clone(), AtomicBool::new(false));
    Arc::new(move || {
        if !has_run.swap(true, SeqCst) {
            barrier.wait();
            barrier.wait();
        }
        outcome.clone()
    })
}

/// Runs the calling test again in a process of its own, where `test` has all seats, keys and
/// signals to itself. A hang ends in a signal.
pub fn alone(test: impl FnOnce()) {
    const CHILD: &str = "HOSTS_TEST_IS_ALONE";
    if env::var_os(CHILD).is_some() {
        // SAFETY: nothing else here uses that timer.
        unsafe { libc::alarm(300) };
        return test();
    }
    let name = thread::current().name().unwrap().to_owned();
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child.args(["--exact", &name, "--nocapture"]).env(CHILD, "1").output().unwrap();
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success() && out.contains("1 passed"), "{}\n{errors}", output.status);
}

/// Runs `work` on a new thread, and waits until that has run its destructors.
pub fn on_new_thread<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    thread::scope(|scope| scope.spawn(work).join().unwrap())
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub struct Key(pub libc::pthread_key_t);

impl Key {
    /// The lowest that is free.
    pub fn new(destructor: Option<unsafe extern "C" fn(*mut c_void)>) -> Option<Self> {
        let mut key = 0;
        // SAFETY: the tests' destructors take any number.
        (unsafe { libc::pthread_key_create(&raw mut key, destructor) } == 0).then_some(Self(key))
    }

    pub fn set(self, number: usize) {
        // SAFETY: the key has been made.
        let error = unsafe { libc::pthread_setspecific(self.0, ptr::without_provenance(number)) };
        assert_eq!(error, 0);
    }

    pub fn delete(self) {
        // SAFETY: the key has been made.
        assert_eq!(unsafe { libc::pthread_key_delete(self.0) }, 0);
    }
}

/// Runs `child` in a fork of this process, and gives its wait status. Zero means that it said true.
pub fn status_of_fork(child: impl FnOnce() -> bool) -> i32 {
    // SAFETY: the child leaves without returning into the test harness.
    unsafe {
        match libc::fork() {
            0 => {
                libc::alarm(60);
                libc::_exit(i32::from(seniorobj_hosts::caught(child) != Ok(true)))
            }
            child => status_of(child),
        }
    }
}

pub fn status_of(child: libc::pid_t) -> i32 {
    let mut status = -1;
    // SAFETY: it only writes the status.
    unsafe { libc::waitpid(child, &raw mut status, 0) };
    status
}
