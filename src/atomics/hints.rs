//! Instructions that change timing and nothing else.

/// Spins for a fixed time, unless a runner owns the clock.
pub(crate) fn spin(pauses: u16) {
    #[cfg(any(feature = "schedule", seniorobj_loom))]
    if let Some(stepper) = super::hook::STEPPER.get() {
        return stepper.spin(pauses);
    }
    for _ in 0..pauses {
        std::hint::spin_loop();
    }
}

/// Starts to fetch `place` for writing, so that a line in another core's cache moves once, not once
/// for the load and again for the CAS.
#[inline]
pub fn prefetch_for_write<T>(place: &T) {
    prefetch_address_for_write(std::ptr::from_ref(place).addr());
}

/// The same for an address that need not be valid.
#[inline]
pub(crate) fn prefetch_address_for_write(_address: usize) {
    // SAFETY: the instruction changes no state and cannot fault. Processors that predate it skip it.
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    unsafe {
        std::arch::asm!("prefetchw [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}

/// Starts to fetch the line of `address`, which need not be valid.
#[inline]
pub(crate) fn prefetch<T>(_address: *const T) {
    // SAFETY: the instruction changes no state and cannot fault.
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    unsafe {
        std::arch::asm!("prefetcht0 [{}]", in(reg) _address, options(nostack, readonly, preserves_flags));
    }
}
