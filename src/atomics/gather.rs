//! Reads one byte of several words at once.

/// Bits 48 to 55 of each of `words`, a byte each, on targets with a quick way. An eighth byte repeats
/// the seventh.
///
/// x86 reads every byte atomically, and in order with the loads before and after. That is as strong
/// as sequentially consistent loads of the words, in some order.
#[inline]
#[allow(unused_variables, unreachable_code, reason = "most targets have no quick way")]
pub(crate) fn seventh_bytes<T, const N: usize>(words: &[T; N]) -> Option<u64> {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    #[cfg(not(any(miri, seniorobj_loom, seniorobj_tsan, feature = "schedule")))]
    if N == 7 && size_of::<T>() == 8 {
        let bytes;
        // SAFETY: the loads stay within the 56 bytes, and the compiler sees no access to them.
        unsafe {
            std::arch::asm!(
                "movups {a}, [{words}]",
                "movups {b}, [{words} + 16]",
                "shufps {a}, {b}, 0xdd",
                "movups {b}, [{words} + 32]",
                "movq {c}, qword ptr [{words} + 48]",
                "shufps {b}, {c}, 0x5d",
                "pslld {a}, 8",
                "pslld {b}, 8",
                "psrld {a}, 24",
                "psrld {b}, 24",
                "packssdw {a}, {b}",
                "packuswb {a}, {a}",
                "movq {bytes}, {a}",
                words = in(reg) words,
                bytes = lateout(reg) bytes,
                a = out(xmm_reg) _,
                b = out(xmm_reg) _,
                c = out(xmm_reg) _,
                options(nostack, preserves_flags),
            );
        }
        return Some(bytes);
    }
    None
}
