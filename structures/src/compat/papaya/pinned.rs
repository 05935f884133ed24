//! papaya has each operation twice: on a pin, and on the collection with a guard as its last argument.

/// The pin of `Owner<.., S>`, whose inner collection is in the field `inner`, and the ways to get it.
macro_rules! pin {
    ($owner:ident<$($p:ident),+>, $pin:ident, $value:ty, $getter:ident, $sample:literal) => {
        #[doc = concat!("A [`", stringify!($owner), "`] and a [`Guard`], which its calls use.")]
        ///
        /// ```
        #[doc = $sample]
        #[doc = concat!("assert_eq!(", stringify!($getter), ".pin().iter().count(), 1);")]
        /// ```
        pub struct $pin<'m, $($p,)+ S = std::hash::RandomState> {
            owner: &'m $owner<$($p,)+ S>,
            guard: Guard<'m, K, $value>,
        }

        impl<$($p,)+ S> $owner<$($p,)+ S> {
            /// A new guard. It keeps nothing yet.
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("let guard = ", stringify!($getter), ".guard();")]
            #[doc = concat!("assert_eq!(", stringify!($getter), ".iter(&guard).count(), 1);")]
            /// ```
            pub fn guard(&self) -> Guard<'_, K, $value> {
                Guard::new()
            }

            /// The same as [`guard`](Self::guard), since every guard is `Send` and `Sync`.
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("let guard = ", stringify!($getter), ".owned_guard();")]
            #[doc = concat!("assert_eq!(", stringify!($getter), ".iter(&guard).count(), 1);")]
            /// ```
            pub fn owned_guard(&self) -> Guard<'_, K, $value> {
                self.guard()
            }

            /// The collection with a new guard.
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("assert!(", stringify!($getter), ".pin().get(&1).is_some());")]
            /// ```
            pub fn pin(&self) -> $pin<'_, $($p,)+ S> {
                $pin { owner: self, guard: self.guard() }
            }

            /// The same as [`pin`](Self::pin), since every pin may be held across an `.await`.
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("let pinned = ", stringify!($getter), ".pin_owned();")]
            /// std::thread::scope(|threads| drop(threads.spawn(|| assert!(pinned.get(&1).is_some()))));
            /// ```
            pub fn pin_owned(&self) -> $pin<'_, $($p,)+ S> {
                self.pin()
            }
        }

        impl<'m, $($p,)+ S> $pin<'m, $($p,)+ S> {
            /// The collection that is pinned.
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("assert_eq!(", stringify!($getter), ".pin().", stringify!($getter), "().len(), 1);")]
            /// ```
            pub fn $getter(&self) -> &'m $owner<$($p,)+ S> {
                self.owner
            }

            /// The number of entries. It is not linearizable: see [`crate::HashMap::len`].
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("assert_eq!(", stringify!($getter), ".pin().len(), 1);")]
            /// ```
            pub fn len(&self) -> usize {
                self.owner.len()
            }

            /// Whether [`len`](Self::len) would be zero.
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("assert!(!", stringify!($getter), ".pin().is_empty());")]
            /// ```
            pub fn is_empty(&self) -> bool {
                self.owner.is_empty()
            }
        }

        impl<$($p: std::fmt::Debug,)+ S> std::fmt::Debug for $pin<'_, $($p,)+ S> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                self.owner.fmt(f)
            }
        }
    };
}

/// Both forms of each operation. Bodies call the inner collection and the guard by the two names
/// between bars. After each signature come the arguments of an example, and what it must then assert.
macro_rules! operations {
    (
        impl<$m:lifetime, $g:lifetime> $generics:tt $owner:ty, $pin:ty, $guard_type:ty,
        |$inner:ident, $guard:ident| $sample:literal;
        $(
            $(#[$doc:meta])*
            fn $name:ident $bounds:tt $arguments:tt -> $result:ty,
            $example:literal => $check:literal $body:block
        )*
    ) => {$(
        operations! {
            @one $m, $g, $generics, $owner, $pin, $guard_type, $inner, $guard, $sample,
            $(#[$doc])* $name $bounds $arguments $result, $example, $check, $body
        }
    )*};
    (
        @one $m:lifetime, $g:lifetime, [$($generics:tt)*], $owner:ty, $pin:ty, $guard_type:ty,
        $inner:ident, $guard:ident, $sample:literal,
        $(#[$doc:meta])* $name:ident [$($bounds:tt)*] ($($argument:ident: $type:ty),*) $result:ty,
        $example:literal, $check:literal, $body:block
    ) => {
        impl<$($generics)*> $owner {
            $(#[$doc])*
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("let guard = ", stringify!($inner), ".guard();")]
            #[doc = concat!("let result = ", stringify!($inner), ".", stringify!($name), "(", $example, "&guard);")]
            #[doc = concat!("assert!(", $check, ");")]
            /// ```
            #[allow(unused_variables, reason = "some operations return no reference")]
            pub fn $name<$m, $g, $($bounds)*>(&$m self, $($argument: $type,)* $guard: &$g $guard_type) -> $result {
                let $inner = &self.inner;
                $body
            }
        }

        impl<$m, $($generics)*> $pin {
            $(#[$doc])*
            ///
            /// ```
            #[doc = $sample]
            #[doc = concat!("let pinned = ", stringify!($inner), ".pin();")]
            #[doc = concat!("let result = pinned.", stringify!($name), "(", $example, ");")]
            #[doc = concat!("assert!(", $check, ");")]
            /// ```
            pub fn $name<$g, $($bounds)*>(&$g self, $($argument: $type),*) -> $result {
                self.owner.$name($($argument,)* &self.guard)
            }
        }
    };
}

pub(super) use {operations, pin};
