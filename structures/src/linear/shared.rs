/// The methods that all three linear types have, and their iterators.
///
/// `$new` is an expression that makes an empty one in an example.
macro_rules! shared_methods {
    ($name:ident, $into_iter:ident, $try_iter:ident, $new:literal) => {
        impl<T> $name<T> {
            /// Sets how long calls try before they take a ticket.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ".with_patience(Patience::ZERO);")]
            /// # let _ = items.push(1);
            /// assert_eq!(items.patience(), Patience::ZERO);
            /// ```
            #[must_use]
            pub const fn with_patience(mut self, patience: Patience) -> Self {
                self.0.carrier.set_patience(patience);
                self
            }

            /// How long calls try before they take a ticket.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// # let _ = items.push(1);
            /// assert_eq!(items.patience(), Patience::DEFAULT);
            /// ```
            pub fn patience(&self) -> Patience {
                self.0.patience()
            }

            /// Removes the next item. `None` means that there was a moment with no item at all.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// let _ = items.push('a');
            /// assert_eq!(items.pop(), Some('a'));
            /// assert_eq!(items.pop(), None);
            /// ```
            #[inline]
            pub fn pop(&self) -> Option<T> {
                self.0.pop()
            }

            /// The same as [`pop`](Self::pop), for code written against crossbeam.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let mut items = ", $new, ";")]
            /// let _ = items.push_mut('a');
            /// assert_eq!(items.pop_mut(), Some('a'));
            /// ```
            #[inline]
            pub fn pop_mut(&mut self) -> Option<T> {
                self.pop()
            }

            /// Pops up to `max` items into `out`, and returns how many.
            ///
            /// Each [`MAX_BATCH`](crate::MAX_BATCH) items are one atomic step, and the first step
            /// that finds too few is the last. Items that `out` does not take are dropped.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// let _ = items.push_batch([7; 3]);
            /// let mut popped = Vec::new();
            /// assert_eq!(items.pop_batch(2, &mut popped), 2);
            /// assert_eq!(items.pop_batch(2, &mut popped), 1);
            /// assert_eq!(popped, [7; 3]);
            /// ```
            pub fn pop_batch(&self, max: usize, out: &mut impl Extend<T>) -> usize {
                self.0.pop_batch(max, out)
            }

            /// Pops items one at a time, and ends when it finds none. It never waits.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// let _ = items.push_batch(1..=3);
            /// assert_eq!(items.try_iter().sum::<i32>(), 6);
            /// assert!(items.is_empty());
            /// ```
            pub fn try_iter(&self) -> $try_iter<'_, T> {
                $try_iter(self)
            }

            /// A copy of the item that [`pop`](Self::pop) would remove.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// let _ = items.push('a');
            /// assert_eq!(items.peek(), Some('a'));
            /// assert_eq!(items.len(), 1);
            /// ```
            #[inline]
            pub fn peek(&self) -> Option<T>
            where
                T: Copy + Sync,
            {
                self.0.peek()
            }

            /// The exact number of items at one moment during the call.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// let _ = items.push_batch(0..3);
            /// assert_eq!(items.len(), 3);
            /// ```
            #[inline]
            pub fn len(&self) -> usize {
                self.0.len()
            }

            /// Whether there are no items.
            ///
            /// ```
            /// # use seniorobj_collections::*;
            #[doc = concat!("let items = ", $new, ";")]
            /// assert!(items.is_empty());
            /// let _ = items.push(());
            /// assert!(!items.is_empty());
            /// ```
            #[inline]
            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }
        }

        impl<T> std::fmt::Debug for $name<T> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(concat!(stringify!($name), " { .. }"))
            }
        }

        #[doc = concat!("Pops from a [`", stringify!($name), "`] until it is empty.")]
        ///
        /// After a `None` it may find items again, if more have been pushed.
        ///
        /// ```
        /// # use seniorobj_collections::*;
        #[doc = concat!("let items = ", $new, ";")]
        /// let mut popped = items.try_iter();
        /// assert_eq!(popped.next(), None);
        /// let _ = items.push('a');
        /// assert_eq!(popped.next(), Some('a'));
        /// ```
        #[must_use = "it pops nothing until it is iterated"]
        pub struct $try_iter<'a, T>(&'a $name<T>);

        impl<T> Iterator for $try_iter<'_, T> {
            type Item = T;

            #[inline]
            fn next(&mut self) -> Option<T> {
                self.0.pop()
            }
        }

        impl<T> std::fmt::Debug for $try_iter<'_, T> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($try_iter)).field(self.0).finish()
            }
        }

        #[doc = concat!("The items of a [`", stringify!($name), "`], in the order of popping.")]
        ///
        /// ```
        /// # use seniorobj_collections::*;
        #[doc = concat!("let items = ", $new, ";")]
        /// let _ = items.push_batch(1..=3);
        /// assert_eq!(items.into_iter().sum::<i32>(), 6);
        /// ```
        #[derive(Debug)]
        pub struct $into_iter<T>($name<T>);

        impl<T> IntoIterator for $name<T> {
            type Item = T;
            type IntoIter = $into_iter<T>;

            fn into_iter(self) -> $into_iter<T> {
                $into_iter(self.with_patience(Patience::DEFAULT))
            }
        }

        impl<T> Iterator for $into_iter<T> {
            type Item = T;

            fn next(&mut self) -> Option<T> {
                self.0.pop()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                let len = self.0.len();
                (len, Some(len))
            }
        }

        impl<T> ExactSizeIterator for $into_iter<T> {}
        impl<T> std::iter::FusedIterator for $into_iter<T> {}
    };
}

pub(super) use shared_methods;
