//! An allocator that reports one box's end, and is slow to reuse the addresses of small boxes.
//!
//! A run leaves out the store of a result's address if the record holds that address already. loom
//! replays executions, so that must not depend on the state of the heap.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// In bytes. Enough for a boxed result or panic.
const SMALL: usize = 16;

/// Far more small boxes than one execution frees.
const HELD_BACK: usize = 1024;

type Freed = Option<(*mut u8, Layout)>;

thread_local! {
    /// An address, which turns to zero when it is freed.
    pub static WATCHED: Cell<usize> = const { Cell::new(0) };
    static RING: [Cell<Freed>; HELD_BACK] = const { [const { Cell::new(None) }; HELD_BACK] };
    static OLDEST: Cell<usize> = const { Cell::new(0) };
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Takes in a block, and gives back the one that is to be freed now.
fn hold_back(pointer: *mut u8, layout: Layout) -> Freed {
    let block = Some((pointer, layout));
    if layout.size() > SMALL {
        return block;
    }
    let oldest = OLDEST.replace((OLDEST.get() + 1) % HELD_BACK);
    RING.with(|ring| ring[oldest].replace(block))
}

// SAFETY: all the work is the system allocator's, which gets each block back at most once.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on to the caller.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        if WATCHED.get() == pointer.addr() {
            WATCHED.set(0);
        }
        if let Some((pointer, layout)) = hold_back(pointer, layout) {
            // SAFETY: this call or an earlier one gave up that block, with that layout.
            unsafe { System.dealloc(pointer, layout) }
        }
    }
}
