//! What `.ci/miri` must find.

pub fn assembly() {
    unsafe { std::arch::asm!("nop") }
}

pub fn cast(address: usize) -> *const u8 {
    address as *const u8
}

pub fn call(address: usize) -> *const u8 {
    std::ptr::with_exposed_provenance(address)
}
