use seniorobj::internal::Word;
use seniorobj::{Stale, Tx};

use super::{Block, common_methods};
use crate::drop_all::drop_all;
use crate::sequential::{Boxes, Fifo, Lifo};

/// A first-in first-out queue for the state of a [`SeniorObj`](crate::SeniorObj).
///
/// Items are boxed, and dropped as a [`TxBox`](crate::TxBox)'s values are. Every operation takes
/// constant time.
///
/// ```
/// use seniorobj_collections::{SeniorObj, TxQueue};
///
/// // No observer ever finds the job in both queues, or in neither.
/// let stages = SeniorObj::new((TxQueue::new(), TxQueue::new()));
/// stages.apply(|(waiting, _), tx| waiting.push(tx, "job"));
/// stages.apply(|(waiting, running), tx| match waiting.pop(tx)? {
///     Some(&job) => running.push(tx, job),
///     None => Ok(()),
/// });
/// assert_eq!(stages.apply(|(_, running), tx| running.len(tx)), 1);
/// ```
pub struct TxQueue<T> {
    block: Block<Fifo<Word, Boxes<T>>>,
}

/// A last-in first-out stack for the state of a [`SeniorObj`](crate::SeniorObj).
///
/// Items are boxed, and dropped as a [`TxBox`](crate::TxBox)'s values are. Every operation takes
/// constant time.
///
/// ```
/// use seniorobj_collections::{SeniorObj, TxStack};
///
/// let history = SeniorObj::new(TxStack::new());
/// let undone = history.apply(|history, tx| {
///     history.push(tx, "type")?;
///     history.push(tx, "paste")?;
///     Ok(history.pop(tx)?.copied())
/// });
/// assert_eq!(undone, Some("paste"));
/// ```
pub struct TxStack<T> {
    block: Block<Lifo<Word, Boxes<T>>>,
}

macro_rules! linear_block {
    ($name:ident, $empty:expr) => {
        impl<T: Send + Sync + 'static> $name<T> {
            /// An empty one. It allocates nothing.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = SeniorObj::new(", stringify!($name), "::<u8>::new());")]
            /// assert!(items.apply(|items, tx| items.is_empty(tx)));
            /// ```
            pub const fn new() -> Self {
                Self { block: Block::new($empty) }
            }

            /// Adds an item.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = SeniorObj::new(", stringify!($name), "::new());")]
            /// items.apply(|items, tx| items.push(tx, 7));
            /// assert_eq!(items.apply(|items, tx| items.len(tx)), 1);
            /// ```
            pub fn push<'s>(&'s self, tx: &mut Tx<'s>, item: T) -> Result<(), Stale> {
                let (sequence, tx) = self.block.enter(tx);
                sequence.push(tx, item)
            }

            /// Removes the next item. It stays readable until the closure returns.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = SeniorObj::new(", stringify!($name), "::new());")]
            /// items.apply(|items, tx| items.push(tx, 7));
            /// assert_eq!(items.apply(|items, tx| Ok(items.pop(tx)?.copied())), Some(7));
            /// ```
            pub fn pop<'s>(&'s self, tx: &mut Tx<'s>) -> Result<Option<&'s T>, Stale> {
                let (sequence, tx) = self.block.enter(tx);
                sequence.pop(tx)
            }

            /// The item that [`pop`](Self::pop) would remove.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = SeniorObj::new(", stringify!($name), "::new());")]
            /// items.apply(|items, tx| items.push(tx, 7));
            /// assert_eq!(items.apply(|items, tx| Ok(items.peek(tx)?.copied())), Some(7));
            /// ```
            pub fn peek<'s>(&'s self, tx: &mut Tx<'s>) -> Result<Option<&'s T>, Stale> {
                let (sequence, tx) = self.block.enter(tx);
                sequence.peek(tx)
            }
        }

        impl<T: Send + Sync + 'static> Default for $name<T> {
            fn default() -> Self {
                Self::new()
            }
        }

        /// The items, in the order in which they would be popped.
        impl<T> IntoIterator for $name<T> {
            type Item = T;
            type IntoIter = std::vec::IntoIter<T>;

            fn into_iter(mut self) -> Self::IntoIter {
                self.block.get_exclusive().dismantle().into_iter()
            }
        }

        impl<T> Drop for $name<T> {
            fn drop(&mut self) {
                if std::mem::needs_drop::<T>() {
                    drop_all(self.block.get_exclusive().dismantle().into_iter());
                }
            }
        }

        common_methods!($name<T>, "items.push(tx, 7)");
    };
}

linear_block!(TxQueue, Fifo::new(Word::new(0), Word::new(0)));
linear_block!(TxStack, Lifo::new(Word::new(0)));
