//! Cells that are shared, many, linked or short-lived.

use std::sync::Arc;

use seniorobj_collections::*;

use crate::item::{Factory, Item};
use crate::support::*;

type Touch<C> = for<'s> fn(&'s C, &mut Tx<'s>) -> Result<(), Stale>;

fn check_ownership<C: Send + Sync + 'static>(cell: C, touch: Touch<C>) {
    const REFUSED: &str = "belongs to another object";
    let (cell, name) = (Arc::new(cell), std::any::type_name::<C>());
    at_each_patience(|patience| {
        let object = || SeniorObj::new(Arc::clone(&cell)).with_patience(patience);
        let use_in = |object: &SeniorObj<Arc<C>>| object.apply(move |cell, tx| touch(cell, tx));
        let lock = SeniorLock::new().with_patience(patience);
        let (first, second, third) = (object(), object(), object());
        use_in(&first);
        assert_panics(REFUSED, name, || use_in(&second));
        assert_panics(REFUSED, name, || lock.run(&cell, touch));
        let moved = Box::new(first);
        use_in(&moved);
        drop(moved);
        use_in(&second);
        assert_panics(REFUSED, name, || use_in(&third));
        drop(second.into_inner());
        lock.run(&cell, touch);
    });
}

#[test]
fn a_cell_serves_one_living_object() {
    check_ownership(TxCell::new(0), |cell, tx| tx.load(cell).map(drop));
    check_ownership(TxCell::new(0), |cell, tx| tx.store(cell, 1));
    check_ownership(TxBox::new(0), |cell, tx| cell.get(tx).map(drop));
    check_ownership(TxBox::new(0), |cell, tx| cell.replace(tx, 1).map(drop));
    check_ownership(TxVec::new(), |cell, tx| cell.push(tx, 1));
    check_ownership(TxQueue::new(), |cell, tx| cell.push(tx, 1));
    check_ownership(TxStack::new(), |cell, tx| cell.push(tx, 1));
    check_ownership(TxHeap::new(), |cell, tx| cell.push(tx, 1));
    check_ownership(TxMap::new(), |cell, tx| cell.insert(tx, 1, 1).map(drop));
}

#[test]
fn a_swap_cannot_steal_from_another_object() {
    let theirs = SeniorObj::new(Arc::new(TxBox::new(1)));
    let shared = theirs.apply(|cell, tx| cell.get(tx).map(|_| Arc::clone(cell)));
    let ours = SeniorObj::new((TxBox::new(2), shared));
    assert_panics("another object", "to", || ours.apply(|(a, b), tx| a.swap(tx, b)));
    assert_panics("another object", "from", || ours.apply(|(a, b), tx| b.swap(tx, a)));
    assert_eq!(theirs.apply(|cell, tx| cell.get(tx).copied()), 1);
}

#[test]
fn a_closure_may_store_to_thousands_of_cells() {
    at_each_patience(|patience| {
        let cells = Vec::from_iter((0..2000).map(|_| TxCell::new(0_u32)));
        let object = SeniorObj::new(cells).with_patience(patience);
        // The second pass reads the first one's stores back from the log.
        let add_two = || {
            object.apply(|cells, tx| {
                stall();
                cells.iter().chain(cells).try_for_each(|cell| tx.update(cell, |n| n + 1).map(drop))
            });
        };
        in_crowd(|_| add_two());
        overtaken(|| object.apply(|cells, tx| tx.update(&cells[0], |n| n).map(drop)), add_two);
        assert!(object.into_inner().into_iter().all(|cell| cell.into_inner() == 2 * (THREADS + 1)));
    });
}

/// This takes minutes if each split of a bucket costs time in proportion to the log.
#[test]
fn a_closure_may_fill_a_large_map() {
    at_each_patience(|patience| {
        let object = SeniorObj::new(TxMap::new()).with_patience(patience);
        object.apply(|map, tx| (0..6000).try_for_each(|n| map.insert(tx, n, n).map(drop)));
        object.apply(|map, tx| {
            (0..6000).try_for_each(|n| map.get(tx, &n).map(|value| assert_eq!(value, Some(&n))))
        });
    });
}

#[derive(Default)]
struct List(Option<(Item, TxBox<List>)>);

fn push<'s>(head: &'s TxBox<List>, tx: &mut Tx<'s>, item: Item) -> Result<(), Stale> {
    let old = head.replace(tx, List(Some((item, TxBox::default()))))?;
    let (Some((item, rest)), List(Some((_, next)))) = (&old.0, head.get(tx)?) else {
        return Ok(());
    };
    // The old first node is retired, so a copy of it takes over its tail.
    next.replace(tx, List(Some((item.clone(), TxBox::default()))))?;
    next.get(tx)?.0.as_ref().unwrap().1.swap(tx, rest)
}

fn pop<'s>(head: &'s TxBox<List>, tx: &mut Tx<'s>) -> Result<Option<u32>, Stale> {
    let List(Some((item, next))) = head.replace(tx, List(None))? else { return Ok(None) };
    head.swap(tx, next).map(|()| Some(item.number))
}

#[test]
fn boxes_make_a_linked_list() {
    at_each_patience(|patience| {
        let (factory, popped) = (Factory::default(), Queue::new());
        let list = SeniorObj::new(TxBox::default()).with_patience(patience);
        in_crowd(|thread| {
            for n in thread * 200..(thread + 1) * 200 {
                let item = factory.item(n);
                list.apply(move |head, tx| push(head, tx, item.clone()));
                if n % 4 != 0 {
                    popped.push(list.apply(pop).unwrap());
                }
            }
        });
        let mut all =
            Vec::from_iter(popped.into_iter().chain(std::iter::from_fn(|| list.apply(pop))));
        all.sort_unstable();
        assert!(all.into_iter().eq(0..THREADS * 200));
    });
}

#[test]
fn a_lock_keeps_a_state_for_its_late_helpers() {
    at_each_patience(|patience| {
        let factory = Factory::default();
        let (lock, total) = (SeniorLock::new().with_patience(patience), Arc::new(TxCell::new(0)));
        in_crowd(|_| {
            for n in 0..200 {
                let state = Arc::new((TxBox::new(factory.item(n)), Arc::clone(&total)));
                let seen = lock.run(&state, |(own, total), tx| {
                    std::thread::yield_now();
                    tx.update(total, |n| n + 1)?;
                    let copy = own.get(tx)?.clone();
                    Ok(own.replace(tx, copy)?.number)
                });
                assert_eq!(seen, n);
            }
        });
        drop(lock);
        assert_eq!(Arc::into_inner(total).unwrap().into_inner(), THREADS * 200);
    });
}
