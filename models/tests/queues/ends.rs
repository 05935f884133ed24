//! What one end of a queue may conclude from what it sees of the other.

use seniorobj::Patience;
use seniorobj_models::{Model, Probe, World};

use crate::linear::{BoundedQueue, Queue};

const ONE_TRY: Patience = Patience::tries(1);

/// The consumer looks at neither the tail nor its log.
#[test]
fn an_item_brings_what_its_producer_wrote() {
    Model::acquire_release(2).check(|world| {
        let (queue, letter) = (BoundedQueue::new(1), Probe::default());
        let produce = || {
            letter.write(7);
            queue.push([1_u64, 2]).unwrap();
        };
        let consume = || {
            if let Some(item) = queue.pop() {
                assert_eq!((item, letter.read()), ([1, 2], 7));
            }
        };
        world.race([&produce, &consume]);
    });
}

#[test]
fn an_item_that_was_counted_can_be_popped() {
    fn model(world: &World) {
        let queue = BoundedQueue::new(1);
        let count_and_pop = || assert!(queue.is_empty() || queue.pop() == Some(1_u64));
        world.race([&|| queue.push(1).unwrap(), &count_and_pop]);
    }
    Model::acquire_release(2).check(model);
    Model::total_order(3).check(model);
}

#[test]
fn a_peek_is_whole_though_its_slot_is_used_again() {
    Model::acquire_release(2).check(|world| {
        let queue = BoundedQueue::new(1).with_patience(ONE_TRY);
        queue.push([1_u64; 2]).unwrap();
        let replace = || assert!(queue.pop().is_some() && queue.push([2; 2]).is_ok());
        world.race([&replace, &|| assert!(queue.peek().is_none_or(|[a, b]| a == b))]);
    });
}

/// The tail either links a new block or goes on into the one that the head has left.
#[test]
fn the_head_follows_the_link_that_the_tail_took() {
    Model::acquire_release(2).check(|world| {
        let queue = Queue::new();
        (0..3_u64).for_each(|item| queue.push(item));
        assert_eq!(queue.pop(), Some(0));
        let produce = || {
            (3..6).for_each(|item| queue.push(item));
            Vec::new()
        };
        let [_, early] = world.race([&produce, &|| Vec::from_iter(queue.try_iter().take(4))]);
        assert!(early.into_iter().chain(queue.try_iter()).eq(1..6));
    });
}

#[test]
fn an_item_is_evicted_or_popped_and_not_both() {
    Model::total_order(2).check(|world| {
        let queue = BoundedQueue::new(1).with_patience(ONE_TRY);
        queue.push(1_u64).unwrap();
        let outcome = (world.race([&|| queue.force_push(2), &|| queue.pop()]), queue.pop());
        assert!(outcome == ([Some(1), Some(2)], None) || outcome == ([None, Some(1)], Some(2)));
    });
}
