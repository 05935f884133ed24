//! A 128-bit word with a compare-and-swap of the whole and loads of either half.
//!
//! Every access is sequentially consistent. On x86-64 and AArch64 a half is read with one plain
//! 64-bit load, because a 128-bit load there may be a write or a loop. That mixes sizes, which
//! both architectures define; the compiler sees only 64-bit atomics, as the CAS is assembly.

use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

use portable_atomic::AtomicU128;

use super::{Bits, Stamped};
use crate::stamp::Stamp;

/// ThreadSanitizer sees no assembly and emulates 128-bit atomics, so it gets whole words only.
const SPLIT_LOADS: bool =
    cfg!(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(seniorobj_tsan)));

const VALUE: usize = if cfg!(target_endian = "little") { 0 } else { 1 };
const STAMP: usize = 1 - VALUE;

/// A value and the stamp of the change that wrote it, replaced together.
#[derive(Debug)]
#[repr(C, align(16))]
pub struct Wide([AtomicU64; 2]);

impl Wide {
    /// Holds `value`, stamped [`Stamp::NONE`].
    #[inline]
    pub const fn new(value: Bits) -> Self {
        let mut halves = [AtomicU64::new(0), AtomicU64::new(0)];
        halves[VALUE] = AtomicU64::new(value.number());
        Self(halves)
    }

    /// Refuses the earliest x86-64 processors, which lack `cmpxchg16b`.
    pub(crate) fn assert_supported() {
        assert!(
            !SPLIT_LOADS || AtomicU128::is_lock_free(),
            "seniorobj needs a 128-bit compare-and-swap on this architecture"
        );
    }

    /// Reads the value.
    #[inline]
    pub fn value(&self) -> Bits {
        Bits::of_number(if SPLIT_LOADS {
            self.0[VALUE].load(SeqCst)
        } else {
            self.whole().load(SeqCst) as u64
        })
    }

    /// Reads the stamp.
    #[inline]
    pub fn stamp(&self) -> Stamp {
        Stamp::from_bits(if SPLIT_LOADS {
            self.0[STAMP].load(SeqCst)
        } else {
            (self.whole().load(SeqCst) >> 64) as u64
        })
    }

    /// Writes `new` if the word holds `expected`, and says whether it did.
    #[cfg(all(target_arch = "x86_64", not(seniorobj_tsan)))]
    #[inline]
    pub fn swap_if(&self, expected: Stamped, new: Stamped) -> bool {
        // portable-atomic would reach this instruction through a function pointer, unless the
        // user changed the build flags.
        let swapped: u8;
        // SAFETY: the word is aligned to 16 bytes and made of atomics. Only a thread with a seat
        // gets here, and making a seat calls `assert_supported`. rbx is reserved, so it is
        // restored, and the other operands are named so that none can be given rbx.
        unsafe {
            std::arch::asm!(
                "xchg rsi, rbx",
                "lock cmpxchg16b xmmword ptr [rdi]",
                "mov rbx, rsi",
                "sete cl",
                in("rdi") self.0.as_ptr(),
                inout("rsi") new.value.number() => _,
                in("rcx") new.stamp.bits(),
                lateout("cl") swapped,
                inout("rax") expected.value.number() => _,
                inout("rdx") expected.stamp.bits() => _,
                options(nostack),
            );
        }
        swapped != 0
    }

    /// Writes `new` if the word holds `expected`, and says whether it did.
    #[cfg(not(all(target_arch = "x86_64", not(seniorobj_tsan))))]
    #[inline]
    pub fn swap_if(&self, expected: Stamped, new: Stamped) -> bool {
        let join =
            |pair: Stamped| u128::from(pair.stamp.bits()) << 64 | u128::from(pair.value.number());
        self.whole().compare_exchange(join(expected), join(new), SeqCst, SeqCst).is_ok()
    }

    #[inline]
    fn whole(&self) -> &AtomicU128 {
        // SAFETY: same size and alignment, and all of it is interior-mutable. Halves are read
        // apart only where the module's opening argument holds.
        unsafe { AtomicU128::from_ptr(self.0.as_ptr().cast::<u128>().cast_mut()) }
    }
}
