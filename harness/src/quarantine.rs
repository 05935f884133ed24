//! An allocator that makes a use after free visible without a sanitizer.
//!
//! Inside [`watch`], freed blocks are filled with [`POISON`] and not reused. The runner refuses a
//! step on a poisoned word, items fail their canary, and `watch` finds any write afterwards.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::slice;

/// Every word of a freed block. As an address it faults.
pub const POISON: u64 = u64::from_ne_bytes([POISON_BYTE; 8]);
const POISON_BYTE: u8 = 0xDE;

struct Freed {
    block: *mut u8,
    layout: Layout,
}

thread_local! {
    /// Null outside `watch`, and while the list itself grows. A pointer needs no destructor.
    static HELD: Cell<*mut Vec<Freed>> = const { Cell::new(std::ptr::null_mut()) };
    static LIVE_BLOCKS: Cell<isize> = const { Cell::new(0) };
}

/// This thread's allocations less its frees, if [`Quarantine`] is the allocator.
pub fn live_blocks() -> isize {
    LIVE_BLOCKS.get()
}

/// The system's allocator, except inside [`watch`]. Make it the `#[global_allocator]`.
#[derive(Debug)]
pub struct Quarantine;

// SAFETY: every block comes from `System` and returns to it once, with its own layout.
unsafe impl GlobalAlloc for Quarantine {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LIVE_BLOCKS.set(LIVE_BLOCKS.get() + 1);
        // SAFETY: passed on to the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        LIVE_BLOCKS.set(LIVE_BLOCKS.get() - 1);
        let held = HELD.replace(std::ptr::null_mut());
        // SAFETY: the caller gives up the block. `watch` keeps the list alive while it is set.
        unsafe {
            match held.as_mut() {
                Some(held) => {
                    block.write_bytes(POISON_BYTE, layout.size());
                    held.push(Freed { block, layout });
                }
                None => System.dealloc(block, layout),
            }
        }
        HELD.set(held);
    }
}

/// Runs `body` with this thread's frees held back, if [`Quarantine`] is the allocator.
///
/// # Panics
///
/// If a block was freed twice, or written after it was freed.
pub fn watch<R>(body: impl FnOnce() -> R) -> R {
    struct Restore(*mut Vec<Freed>);

    impl Drop for Restore {
        fn drop(&mut self) {
            HELD.set(self.0);
        }
    }

    let mut held = Vec::new();
    let restore = Restore(HELD.replace(&raw mut held));
    let result = body();
    drop(restore);
    held.sort_unstable_by_key(|freed| freed.block);
    if let Some(pair) = held.windows(2).find(|pair| pair[0].block == pair[1].block) {
        panic!("a block of {} bytes was freed twice", pair[0].layout.size());
    }
    for Freed { block, layout } in held {
        // SAFETY: the block is still allocated, and `dealloc` filled it.
        let bytes = unsafe { slice::from_raw_parts(block, layout.size()) };
        let damage = bytes.iter().fold(0, |damage, byte| damage | (byte ^ POISON_BYTE));
        assert!(damage == 0, "a block of {} bytes was written after it was freed", layout.size());
        // SAFETY: it came from `System` with this layout, and is in the list once.
        unsafe { System.dealloc(block, layout) };
    }
    result
}
