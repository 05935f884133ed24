//! Items that are empty, padded, over-aligned, very large or borrowed.

use std::fmt::Debug;
use std::hash::Hash;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use seniorobj_collections::*;

use crate::bags::{blocks, collections};
use crate::support::*;

/// Enough to cross a block of the queue and a batch.
const ITEMS: u8 = 70;

fn check_linear<T: Copy + Sync + PartialEq + Debug>(make: impl Fn(u8) -> T) {
    macro_rules! check {
        ($new:expr, $order:expr) => {
            at_each_patience(|patience| {
                let (items, mut popped) = ($new.with_patience(patience), Vec::new());
                _ = items.push(make(0));
                _ = items.push_batch((1..ITEMS).map(&make));
                let next = items.peek();
                popped.extend(items.pop());
                items.pop_batch(40, &mut popped);
                popped.extend(items);
                assert_eq!(next, Some(popped[0]));
                assert_eq!(popped, Vec::from_iter($order.map(&make)));
            });
        };
    }
    check!(Queue::new(), 0..ITEMS);
    check!(Stack::new(), (0..ITEMS).rev());
    check!(BoundedQueue::new(ITEMS.into()), 0..ITEMS);
}

fn check<T: Copy + Ord + Hash + Debug + Send + Sync + 'static>(make: fn(u8) -> T) {
    check_linear(make);
    at_each_patience(|patience| {
        let (heap, map) = (PriorityQueue::new(), HashMap::new());
        let (heap, map) = (heap.with_patience(patience), map.with_patience(patience));
        let object = SeniorObj::new(TxBox::new(make(0))).with_patience(patience);
        for number in 1..5 {
            let (old, new) = (make(number - 1), make(number));
            heap.push(new);
            assert_eq!(heap.peek(), Some(new));
            map.insert(new, old);
            assert_eq!(map.try_insert(new, new).unwrap_err().value, new);
            let entry = map.update(new, move |_| new).unwrap();
            assert_eq!(entry.pair(), (&new, &new));
            assert!(is_aligned(entry.key()) && is_aligned(entry.value()));
            assert_eq!(object.apply(move |boxed, tx| boxed.replace(tx, new).copied()), old);
        }
        assert_eq!(heap.into_sorted_vec(), [1, 2, 3, 4].map(make));
        assert!(map.into_iter().all(|(key, value)| key == value));
    });
}

/// The compiler would otherwise assume the answer.
fn is_aligned<T>(value: &T) -> bool {
    std::hint::black_box(std::ptr::from_ref(value)).is_aligned()
}

macro_rules! aligned {
    ($name:ident, $bytes:literal) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(align($bytes))]
        struct $name<T>(T);
    };
}

aligned!(InPlace, 32);
aligned!(Boxed, 512);

#[test]
fn items_may_be_empty() {
    check(|_| ());
    check(|_| Boxed(()));
}

#[test]
fn items_may_have_padding_and_odd_sizes() {
    check(|n| [n; 3]);
    check(|n| [n; 13]);
    check(|n| (n, u64::MAX, u16::from(n)));
    check(|n| (n > 2).then_some([n; 31]));
    check(|n| [n; 33]);
}

#[test]
fn items_may_be_over_aligned() {
    check(InPlace);
    check(Boxed);
}

#[test]
fn items_may_be_larger_than_a_record() {
    let roomy = std::thread::Builder::new().stack_size(64 << 20);
    roomy.spawn(|| check(|n| [n; 20_000])).unwrap().join().unwrap();
}

#[test]
fn items_may_borrow() {
    let names = Vec::from_iter((0..ITEMS).map(|n| n.to_string()));
    check_linear(|n| names[usize::from(n)].as_str());
    check_linear(|n| [names[usize::from(n)].as_str(); 3]);
}

#[test]
fn an_empty_item_is_dropped_once() {
    static ALIVE: AtomicU32 = AtomicU32::new(0);
    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Token;
    fn token() -> Token {
        ALIVE.fetch_add(1, Relaxed);
        Token
    }
    impl Clone for Token {
        fn clone(&self) -> Self {
            token()
        }
    }
    impl Drop for Token {
        fn drop(&mut self) {
            ALIVE.fetch_sub(1, Relaxed);
        }
    }
    at_each_patience(|patience| {
        for (name, bag) in collections(patience).into_iter().chain(blocks(patience)) {
            (0..ITEMS).for_each(|_| bag.put(token()));
            assert!((0..ITEMS / 2).all(|_| bag.discard()), "{name}");
            drop(bag);
            assert_eq!(ALIVE.load(Relaxed), 0, "{name}");
        }
    });
}

#[test]
fn a_cell_holds_any_small_value() {
    fn check<T: Copy + PartialEq + Debug + Send + Sync + 'static>(old: T, new: T) {
        at_each_patience(|patience| {
            let cell = SeniorObj::new(TxCell::new(old)).with_patience(patience);
            let seen = cell.apply(move |cell, tx| Ok([tx.load(cell)?, tx.update(cell, |_| new)?]));
            assert_eq!((seen, cell.into_inner().into_inner()), ([old, new], new));
        });
    }
    check(Boxed(()), Boxed(()));
    check((1_u8, 2_u32), (3, 4));
    check(None, Some(&7));
}
