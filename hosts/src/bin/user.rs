//! A user's program, for `.ci/miri`: every type, on enough threads to outgrow the static seats.

use std::sync::Arc;

use seniorobj_hosts::{Alive, HERE, PATIENCES, exchange};

fn main() {
    let alive = Alive::default();
    for kind in HERE.kinds {
        for bag in PATIENCES.map(kind.make) {
            exchange(kind.name, &[&*bag; 6], 100, &alive);
            bag.put(0, &alive);
            let outcome = bag.run(Arc::new(|| Err("planned".into())));
            assert!(outcome.is_none_or(|outcome| outcome == Err("planned".into())));
        }
        assert_eq!(Arc::strong_count(&alive), 1, "{} kept an item", kind.name);
    }
    println!("{} types work, and cfg(miri) is {}", HERE.kinds.len(), cfg!(miri));
}
