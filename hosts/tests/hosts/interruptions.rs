//! A signal at each instruction of a thread's first call, and of its exit.
//!
//! The processor traps after every instruction. Each trap forks, and in the child a signal arrives
//! just there, whose handler uses a collection. The child then runs on and judges the outcome.

use std::arch::asm;
use std::collections::HashSet;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock};
use std::{mem, ptr};

use seniorobj_collections::{BoundedQueue, HashMap, Patience};
use seniorobj_hosts::{HERE, Side};

use crate::support::{Key, Plugin, alone, on_new_thread, status_of};

const TRAP_FLAG: i64 = 0x100;

static SUBJECT: OnceLock<(&Side, Box<BoundedQueue<u64>>)> = OnceLock::new();
static MAP: OnceLock<HashMap<u64, Arc<()>>> = OnceLock::new();
static IS_CHILD: AtomicBool = AtomicBool::new(false);
static POPPED: AtomicU64 = AtomicU64::new(0);
static CHILDREN: AtomicU64 = AtomicU64::new(0);
static FAILURES: AtomicU64 = AtomicU64::new(0);
/// An instruction gets a child the first time, and once more after the first round of destructors.
static SEEN: Mutex<Option<HashSet<(i64, bool)>>> = Mutex::new(None);
static ROUND: AtomicU64 = AtomicU64::new(0);

const OWN: u64 = 1;
const HANDLERS: u64 = 10;

fn call(number: u64) {
    let (side, ring) = SUBJECT.get().unwrap();
    POPPED.fetch_add((side.pass)(ring, number).unwrap_or(0), SeqCst);
}

/// Counts `key` only if a reference kept its value. The interrupted read is not in the allocator.
fn read_while_removing(key: u64) {
    let map = MAP.get().unwrap();
    let held = map.get(&key).unwrap();
    let value = Arc::downgrade(&held);
    map.remove(&key);
    POPPED.fetch_add(key * value.strong_count() as u64, SeqCst);
}

extern "C" fn on_signal(_: c_int, _: *mut libc::siginfo_t, _: *mut c_void) {
    if MAP.get().is_some() { read_while_removing(HANDLERS) } else { call(HANDLERS) }
}

extern "C" fn on_trap(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes the interrupted state. The child takes no lock that a thread which
    // is gone could hold, and its signal arrives as this returns.
    unsafe {
        let context = &mut *context.cast::<libc::ucontext_t>();
        let is_blocked = libc::sigismember(&raw const context.uc_sigmask, libc::SIGUSR1) == 1;
        let registers = &mut context.uc_mcontext.gregs;
        let place = (registers[libc::REG_RIP as usize], ROUND.load(SeqCst) == 0);
        if is_blocked || !SEEN.lock().unwrap().as_mut().unwrap().insert(place) {
            return;
        }
        match libc::syscall(libc::SYS_fork) {
            0 => {
                IS_CHILD.store(true, SeqCst);
                registers[libc::REG_EFL as usize] &= !TRAP_FLAG;
                libc::alarm(60);
                libc::kill(libc::getpid(), libc::SIGUSR1);
            }
            child => {
                CHILDREN.fetch_add(1, SeqCst);
                FAILURES.fetch_add(u64::from(status_of(child as libc::pid_t) != 0), SeqCst);
            }
        }
    }
}

fn set_stepping(is_on: bool) {
    let flag = if is_on { TRAP_FLAG } else { 0 };
    // SAFETY: it changes only the trap flag, and `prepare` has installed a handler.
    unsafe { asm!("pushfq", "btr qword ptr [rsp], 8", "or [rsp], {}", "popfq", in(reg) flag) };
}

fn prepare(side: &'static Side) {
    SUBJECT.set((side, (side.new_ring)(Patience::DEFAULT))).ok().unwrap();
    // Room for all, since a trap must not allocate.
    *SEEN.lock().unwrap() = Some(HashSet::with_capacity(1 << 15));
    for (signal, handler) in
        [(libc::SIGTRAP, on_trap as *const ()), (libc::SIGUSR1, on_signal as _)]
    {
        // SAFETY: all zeroes is a valid action, and the handlers have the type that the flag implies.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            (action.sa_sigaction, action.sa_flags) = (handler as usize, libc::SA_SIGINFO);
            libc::sigaddset(&raw mut action.sa_mask, libc::SIGUSR1);
            assert_eq!(libc::sigaction(signal, &raw const action, ptr::null_mut()), 0);
        }
    }
}

/// Stops stepping. A child ends here, content if both calls came out and the seats are as allowed.
fn judge(allowed_seats: &[usize]) {
    set_stepping(false);
    if IS_CHILD.load(SeqCst) {
        let seats = SUBJECT.get().unwrap().0.home.seats_taken();
        let is_right = POPPED.load(SeqCst) == OWN + HANDLERS && allowed_seats.contains(&seats);
        // SAFETY: it ends the process.
        unsafe { libc::_exit(i32::from(!is_right)) };
    }
}

fn assert_all_children_were_content() {
    let (children, failures) = (CHILDREN.load(SeqCst), FAILURES.load(SeqCst));
    assert!(children > 100 && failures == 0, "{failures} of {children} places fail");
}

fn first_call(allowed_seats: &[usize], before: impl FnOnce() -> &'static Side + Send) {
    on_new_thread(|| {
        prepare(before());
        let (_, ring) = SUBJECT.get().unwrap();
        set_stepping(true);
        // The shortest call that takes a seat and its records.
        ring.peek();
        set_stepping(false);
        call(OWN);
        judge(allowed_seats);
    });
    assert_all_children_were_content();
}

#[test]
fn of_a_first_call() {
    alone(|| first_call(&[1], || &HERE));
}

#[test]
fn of_a_first_read_of_a_map() {
    alone(|| {
        let entries = [OWN, HANDLERS].map(|key| (key, Arc::default()));
        on_new_thread(|| MAP.set(HashMap::from(entries)).unwrap());
        on_new_thread(|| {
            prepare(&HERE);
            let map = MAP.get().unwrap();
            set_stepping(true);
            map.get(&0);
            set_stepping(false);
            read_while_removing(OWN);
            judge(&[1]);
        });
        assert_all_children_were_content();
    });
}

/// If the signal comes while glibc forgets the old value, it forgets the handler's seat instead.
#[test]
fn of_a_first_call_to_a_plugin_whose_key_held_something_else() {
    alone(|| {
        first_call(&[1, 2], || {
            let key = Key::new(None).unwrap();
            key.set(0x1000);
            key.delete();
            Plugin::load().side()
        });
    });
}

fn exit(side: &'static Side) {
    static LAST_KEY: OnceLock<Key> = OnceLock::new();

    extern "C" fn after_ours(_: *mut c_void) {
        match ROUND.fetch_add(1, SeqCst) {
            ..3 => LAST_KEY.get().unwrap().set(1),
            _ => judge(&[0]),
        }
    }

    // Not one of `std`'s threads, whose exit is long.
    extern "C" fn life(_: *mut c_void) -> *mut c_void {
        call(OWN);
        LAST_KEY.get_or_init(|| Key::new(Some(after_ours)).unwrap()).set(1);
        set_stepping(true);
        ptr::null_mut()
    }

    prepare(side);
    let mut thread = 0;
    // SAFETY: the function ignores its argument.
    unsafe {
        assert_eq!(libc::pthread_create(&raw mut thread, ptr::null(), life, ptr::null_mut()), 0);
        assert_eq!(libc::pthread_join(thread, ptr::null_mut()), 0);
    }
    assert_all_children_were_content();
}

#[test]
fn of_an_exit() {
    alone(|| exit(&HERE));
}

#[test]
fn of_an_exit_from_a_plugin() {
    alone(|| exit(Plugin::load().side()));
}
