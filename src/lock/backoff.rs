/// How many pause instructions a call spins for before its second try, its third, and each later one.
#[derive(Clone, Copy, Debug)]
pub struct Backoff(pub [u16; 3]);

impl Backoff {
    /// The first spin is short, to find out soon whether the holder runs. The others are long, since
    /// each look costs it the lock's cache line.
    pub const DEFAULT: Self = Self([32, 256, 256]);

    pub(super) fn pauses(self, earlier_spins: usize) -> u16 {
        self.0[earlier_spins.min(self.0.len() - 1)]
    }
}
