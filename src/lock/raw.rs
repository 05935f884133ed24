use super::algorithm::Owner;
use super::{Backoff, Board, Descriptor, Lanes, OwnerWord, Patience};
use crate::atomics::{Stamped, const_fn};
use crate::stamp::Stamp;
use crate::threads::Home;

/// The paper's three objects. It begins with its [`Home`], so a collection can begin with it.
#[derive(Debug)]
#[repr(C)]
pub struct RawLock {
    /// `Next` and `Cand`.
    pub board: Board,
    /// How many tries a call makes without a ticket.
    pub patience: Patience,
    /// How long it spins between them.
    pub backoff: Backoff,
    /// `Owner`.
    pub owner: OwnerWord,
    /// Whose flags the mask has. Only ticketed calls touch this second half of the lock.
    pub lanes: Lanes,
}

#[cfg(not(any(miri, seniorobj_loom)))]
const _: () = assert!(std::mem::offset_of!(RawLock, lanes) <= 64 && size_of::<RawLock>() <= 128);

impl RawLock {
    const_fn! {
        /// An idle lock.
        #[expect(clippy::new_without_default, reason = "only ever made in const contexts")]
        pub fn new() -> Self {
            Self {
                board: Board::new(),
                patience: Patience::DEFAULT,
                backoff: Backoff::DEFAULT,
                owner: OwnerWord::new(),
                lanes: Lanes::new(),
            }
        }
    }

    /// The copy of the crate that made it.
    #[inline]
    pub fn home(&self) -> &Home {
        &self.board.home
    }

    /// The same lock as a part of an object from `home`, whichever copy of the crate runs this.
    #[must_use]
    pub const fn at(mut self, home: Home) -> Self {
        self.board.home = home;
        self
    }

    /// The root as of the latest commit, whose stores are all applied when this returns.
    ///
    /// # Safety
    ///
    /// The lock's object is plain, and the caller borrows it.
    pub unsafe fn settled_root(&self) -> u64 {
        let root = self.owner.root();
        // Any other owner came after the log of that root was closed.
        if let (Some(owner), _) = self.read()
            && owner.is_log()
        {
            // SAFETY: passed on to the caller.
            unsafe { owner.help_log() };
        }
        root
    }

    /// What `stamp` in the owner word stands for, unless it is a closed log.
    #[inline(never)]
    fn holder(&self, stamp: Stamp) -> Option<Descriptor> {
        Some(Descriptor::installed(&self.board, stamp)).filter(|x| !(x.is_log() && x.is_done()))
    }
}

impl Owner<Descriptor> for RawLock {
    type Generation = Stamped;

    #[inline]
    fn read(&self) -> (Option<Descriptor>, Stamped) {
        let seen = self.owner.halves();
        let is_idle = self.owner.is_known_idle(seen.stamp);
        (if is_idle { None } else { self.holder(seen.stamp) }, seen)
    }

    #[inline]
    fn holds(&self, x: Descriptor, _: Stamped) -> bool {
        self.owner.stamp() == x.stamp
    }

    #[inline]
    fn install(&self, x: Descriptor, idle: Stamped) -> Option<Stamped> {
        let tenure = Stamped { stamp: x.stamp, ..idle };
        self.owner.commit(idle, tenure).then_some(tenure)
    }

    /// Nothing to do: serving ends by closing the log, and a closed log reads as idle.
    #[inline]
    fn release(&self, _: Descriptor, _: Stamped) {}
}
