/// What changes with most operations. It fits in the lock's root, where a store is free.
#[derive(Clone, Copy, Default)]
pub(super) struct Summary {
    pub(super) len: usize,
    /// The level that has only one node.
    pub(super) top: usize,
    pub(super) has_streak: bool,
    /// One more than the first leaf in the list of those with room, or zero if all in use are full.
    pub(super) with_room: u64,
}

impl Summary {
    #[inline]
    pub(super) fn unpack(root: u64) -> Self {
        Self {
            len: root as u32 as usize,
            top: (root >> 32 & 7) as usize,
            has_streak: root >> 35 & 1 != 0,
            with_room: root >> 36,
        }
    }

    #[inline]
    pub(super) fn pack(self) -> u64 {
        let Self { len, top, has_streak, with_room } = self;
        len as u64 | (top as u64) << 32 | u64::from(has_streak) << 35 | with_room << 36
    }
}
