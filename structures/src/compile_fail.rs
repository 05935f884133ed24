//! Programs that must not compile, each with a twin that differs only in the bracketed part.
//!
//! Only nightly rustdoc checks the error codes: `cargo +nightly test --doc compile_fail`.

/// `name, error code: "before" ["accepted" | "refused"] "after";`
macro_rules! twins {
    ($(
        $name:ident, $code:ident: $before:literal [$good:literal | $bad:literal] $after:literal;
    )*) => {$(
        #[doc = twins!(@test "no_run", $before, $good, $after)]
        #[doc = twins!(@test concat!("compile_fail,", stringify!($code)), $before, $bad, $after)]
        mod $name {}
    )*};
    (@test $attributes:expr, $($part:literal),*) => {
        concat!(
            "```", $attributes, "\n",
            "use seniorobj_collections::*;\n",
            "use std::{cell::Cell, rc::Rc, sync::{Arc, MutexGuard}};\n",
            "fn send<T: Send>() {}\n",
            "fn sync<T: Sync>() {}\n",
            $($part,)* "\n```",
        )
    };
}

// `Cell` is only `Send`, and `MutexGuard` only `Sync`.
twins! {
    queue_send, E0277: "send::<Queue<" ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    queue_sync, E0277: "sync::<Queue<" ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    bounded_send, E0277: "send::<BoundedQueue<" ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    bounded_sync, E0277: "sync::<BoundedQueue<" ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    stack_send, E0277: "send::<Stack<" ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    stack_sync, E0277: "sync::<Stack<" ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    try_iter_send, E0277: "send::<QueueTryIter<" ["Cell<u8>" | "Rc<u8>"] ">>();";
    unpushed_send, E0277: "send::<Unpushed<std::iter::Empty<" ["Cell<u8>" | "Rc<u8>"] ">>>();";
    heap_send, E0277: "send::<PriorityQueue<" ["u8" | "MutexGuard<u8>"] ">>();";
    heap_sync, E0277: "sync::<PriorityQueue<" ["u8" | "Cell<u8>"] ">>();";
    keyed_send, E0277: "send::<KeyedQueue<u8, " ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    keyed_sync, E0277: "sync::<KeyedQueue<u8, " ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    keyed_priority_send, E0277: "send::<KeyedQueue<" ["&u8" | "&Cell<u8>"] ", u8>>();";
    keyed_priority_sync, E0277: "sync::<KeyedQueue<" ["u8" | "Cell<u8>"] ", u8>>();";
    keyed_iter_send, E0277: "send::<KeyedQueueIntoIter<u8, " ["Cell<u8>" | "Rc<u8>"] ">>();";
    map_send, E0277: "send::<HashMap<u8, " ["u8" | "MutexGuard<u8>"] ">>();";
    map_sync_key, E0277: "sync::<HashMap<" ["u8" | "Cell<u8>"] ", u8>>();";
    map_sync_value, E0277: "sync::<HashMap<u8, " ["u8" | "Cell<u8>"] ">>();";
    map_sync_hasher, E0277: "sync::<HashMap<u8, u8, " ["u8" | "Cell<u8>"] ">>();";
    object_send, E0277: "send::<SeniorObj<" ["Cell<u8>" | "MutexGuard<u8>"] ">>();";
    object_sync, E0277: "sync::<SeniorObj<" ["MutexGuard<u8>" | "Cell<u8>"] ">>();";
    cell_sync, E0277: "sync::<TxCell<" ["&u8" | "&Cell<u8>"] ">>();";
    box_sync, E0277: "sync::<TxBox<" ["u8" | "Cell<u8>"] ">>();";
    ref_send, E0277: "send::<Ref<u8, " ["u8" | "Cell<u8>"] ">>();";
    ref_sync, E0277: "sync::<Ref<" ["u8" | "MutexGuard<u8>"] ", u8>>();";
    key_ref_send, E0277: "send::<KeyRef<u8, " ["u8" | "MutexGuard<u8>"] ">>();";
    iter_send, E0277: "send::<Iter<" ["u8" | "Cell<u8>"] ", u8>>();";
    keys_sync, E0277: "sync::<Keys<u8, " ["u8" | "Cell<u8>"] ">>();";
    set_send, E0277: "send::<HashSet<" ["u8" | "MutexGuard<u8>"] ">>();";
    set_sync, E0277: "sync::<HashSet<" ["u8" | "Cell<u8>"] ">>();";
    set_ref_send, E0277: "send::<SetRef<" ["u8" | "Cell<u8>"] ">>();";
    set_iter_send, E0277: "send::<HashSetIter<" ["u8" | "Cell<u8>"] ">>();";
    entry_send, E0277: "send::<HashMapEntry<u8, " ["u8" | "Cell<u8>"] ">>();";
    dash_map_sync, E0277: "sync::<compat::dashmap::DashMap<u8, " ["u8" | "Cell<u8>"] ">>();";
    pin_sync, E0277: "sync::<compat::papaya::HashMapRef<u8, " ["u8" | "Cell<u8>"] ">>();";
    tx_send, E0277: "send::<" ["Stale" | "&mut Tx"] ">();";
    peek_shares, E0277: "Queue::<" ["&u8" | "&Cell<u8>"] ">::new().peek();";
}

// Whatever takes items through `&self` is invariant.
twins! {
    queue_variance, E0597: "let (items, x) = (Queue::<&'static u8>::new(), 1);
        let shorter: &Queue<&u8> = &items; shorter.push(&" ["1" | "x"] ");";
    bounded_variance, E0597: "let (items, x) = (BoundedQueue::<&'static u8>::new(1), 1);
        let shorter: &BoundedQueue<&u8> = &items; shorter.force_push(&" ["1" | "x"] ");";
    stack_variance, E0597: "let (items, x) = (Stack::<&'static u8>::new(), 1);
        let shorter: &Stack<&u8> = &items; shorter.push(&" ["1" | "x"] ");";
    keyed_item_variance, E0597: "let (jobs, x) = (KeyedQueue::<u8, &'static u8>::new(), 1);
        let shorter: &KeyedQueue<u8, &u8> = &jobs; shorter.push(0, &" ["1" | "x"] ");";
    keyed_priority_variance, E0597: "let (jobs, x) = (KeyedQueue::<&'static u8, u8>::new(), 1);
        let shorter: &KeyedQueue<&u8, u8> = &jobs; shorter.pop_at_least(&" ["1" | "x"] ");";
    // Both of these types are `'static`, and the first is a subtype of the second.
    heap_variance, E0308: "fn cast(x: &PriorityQueue<fn(&u8)>) -> &PriorityQueue<"
        ["fn(&u8)" | "fn(&'static u8)"] "> { x }";
    map_key_variance, E0308: "fn cast(x: &HashMap<fn(&u8), u8>) -> &HashMap<"
        ["fn(&u8)" | "fn(&'static u8)"] ", u8> { x }";
    map_value_variance, E0308: "fn cast(x: &HashMap<u8, fn(&u8)>) -> &HashMap<u8, "
        ["fn(&u8)" | "fn(&'static u8)"] "> { x }";
    set_variance, E0308: "fn cast(x: &HashSet<fn(&u8)>) -> &HashSet<"
        ["fn(&u8)" | "fn(&'static u8)"] "> { x }";
    entry_variance, E0308: "fn cast(x: HashMapEntry<'_, u8, fn(&u8)>) -> HashMapEntry<'_, u8, "
        ["fn(&u8)" | "fn(&'static u8)"] "> { x }";
    cell_variance, E0308: "fn cast(x: &TxCell<fn(&u8)>) -> &TxCell<"
        ["fn(&u8)" | "fn(&'static u8)"] "> { x }";
    box_variance, E0308: "fn cast(x: &TxBox<fn(&u8)>) -> &TxBox<"
        ["fn(&u8)" | "fn(&'static u8)"] "> { x }";
    vec_variance, E0308: "fn cast(x: &TxVec<fn(&u8)>) -> &TxVec<"
        ["fn(&u8)" | "fn(&'static u8)"] "> { x }";
}

// An item's destructor must not run after what it borrows is gone.
twins! {
    queue_drop_check, E0597: "let early = 1; let items = Queue::new();
        let late = 2; items.push(&" ["early" | "late"] ");";
    bounded_drop_check, E0597: "let early = 1; let items = BoundedQueue::new(1);
        let late = 2; items.force_push(&" ["early" | "late"] ");";
    stack_drop_check, E0597: "let early = 1; let items = Stack::new();
        let late = 2; items.push(&" ["early" | "late"] ");";
    keyed_drop_check, E0597: "let early = 1; let jobs = KeyedQueue::new();
        let late = 2; jobs.push(0, &" ["early" | "late"] ");";
    // A late helper may compare with the argument after the call has returned.
    helper_outlives_priority, E0597: "let early = 1; let jobs = KeyedQueue::new();
        std::thread::scope(|threads| { threads.spawn(|| jobs.push(&0, ()));
        let late = 2; jobs.pop_at_least(&" ["early" | "late"] "); });";
    // Helpers may read these after the call has returned, and the collection may be leaked.
    heap_items_are_static, E0597: "let x = 1; PriorityQueue::new().push(" ["x" | "&x"] ");";
    map_drop_check, E0597: "let early = 1; let map = HashMap::new();
        let late = 2; map.insert(0, &" ["early" | "late"] ");";
    set_drop_check, E0597: "let early = 1; let set = HashSet::new();
        let late = 2; set.insert(&" ["early" | "late"] ");";
    entry_drop_check, E0597: "let early = 1; let map = HashMap::new();
        let late = 2; map.entry(0).or_insert_with(|| &" ["early" | "late"] ");";
    ref_drop_check, E0597: "let early = 1; let removed; let late = 2; let map = HashMap::new();
        map.insert(0, &" ["early" | "late"] "); removed = map.remove(&0);";
    leaked_map_outlives_borrow, E0597: "let early = 1; let map = &*Box::leak(Box::new(HashMap::new()));
        { let late = 2; map.insert(&" ["early" | "late"] ", 0); } map.reclaim();";
    helper_outlives_borrow, E0597: "let early = 1; let map = HashMap::new();
        std::thread::scope(|threads| { threads.spawn(|| drop(map.insert(&0, 0)));
        let late = 2; map.insert(&" ["early" | "late"] ", 0); });";
    closure_of_borrowing_map_borrows, E0597: "let (x, map) = (1, HashMap::new()); let x = &x;
        map.insert(0, x); map.upsert(0, move |old| old.copied().unwrap_or(" ["&0" | "x"] "));";
}

// References end with their guard, and guards with their collection.
twins! {
    value_outlives_ref, E0505: "let map = HashMap::from([(0, 0)]);
        let entry = map.get(&0).unwrap(); let value: &u8 = entry.value();"
        ["" | "drop(entry);"] " assert_eq!(*value, 0);";
    key_outlives_ref, E0505: "let map = HashMap::from([(0, 0)]); let entry = map.get(&0).unwrap();
        let key: &u8 = entry.key(); " ["" | "drop(entry);"] " assert_eq!(*key, 0);";
    ref_outlives_map, E0505: "let map = HashMap::from([(0, 0)]); let entry = map.remove(&0);
        " ["" | "drop(map);"] " assert_eq!(*entry.unwrap(), 0);";
    iter_outlives_map, E0505: "let map = HashMap::from([(0, 0)]); let entries = map.iter();
        " ["" | "drop(map);"] " entries.count();";
    entry_outlives_map, E0505: "let map = HashMap::new(); let entry = map.entry(0);
        " ["" | "drop(map);"] " entry.or_insert(0);";
    set_ref_outlives_set, E0505: "let set = HashSet::from([0]); let key = set.remove(&0);
        " ["" | "drop(set);"] " assert_eq!(*key.unwrap(), 0);";
    value_outlives_pin, E0505: "let map = compat::papaya::HashMap::from([(0, 0)]);
        let pinned = map.pin(); let value = pinned.get(&0); "
        ["" | "drop(pinned);"] " assert_eq!(value, Some(&0));";
    unpushed_outlives_queue, E0505: "let queue = BoundedQueue::new(1);
        let rest = queue.push_batch(0..2); " ["" | "drop(queue);"] " drop(rest);";
}

// A closure may run late and elsewhere, and keeps nothing that it was lent.
twins! {
    closure_borrows, E0373: "let x = 1; SeniorObj::new(()).apply("
        ["move" | ""] " |_, _| Ok(x + 1));";
    closure_is_not_sync, E0277: "let x = " ["Arc" | "Cell"] "::new(1);
        SeniorObj::new(()).apply(move |_, _| Ok(drop(x.clone())));";
    result_is_not_send, E0277: "SeniorObj::new(()).apply(|_, _| Ok(" ["Arc" | "Rc"] "::new(1)));";
    upsert_borrows, E0373: "let x = 1; HashMap::new().upsert(0, " ["move" | ""] " |_| x + 1);";
    compute_borrows, E0373: "let x = 1; HashMap::new().compute(0, "
        ["move" | ""] " |_| Operation::<_, ()>::Insert(x + 1));";
    alter_borrows, E0373: "let x = 1; HashMap::from([(0, 0)]).alter(&0, "
        ["move" | ""] " |_, n| n + x);";
    set_condition_borrows, E0373: "let x = 1; HashSet::from([0]).remove_if(&0, "
        ["move" | ""] " |&key| key == x);";
    lock_state_is_not_sync, E0277: "SeniorLock::new().run(&Arc::new("
        ["TxCell" | "Cell"] "::new(1)), |_, _| Ok(()));";
    keeps_a_loaded_value, E0521: "let kept = Arc::new(Queue::<&'static u8>::new());
        SeniorObj::new(TxBox::new(1_u8)).apply(move |cell, tx| Ok(kept.push("
        ["&1" | "cell.get(tx)?"] ")));";
    keeps_the_old_value, E0521: "let kept = Arc::new(Queue::<Option<&'static u8>>::new());
        HashMap::new().upsert(0, move |old| { kept.push(" ["None" | "old"] "); 1_u8 });";
    temporary_cell, E0597: "SeniorObj::new(TxCell::new(0)).apply(|kept, tx| {
        let temporary = TxCell::new(0); tx.store(" ["kept" | "&temporary"] ", 1) });";
    temporary_block, E0597: "SeniorObj::new(TxQueue::<u8>::new()).apply(|kept, tx| {
        let temporary = TxQueue::<u8>::new(); " ["kept" | "temporary"] ".push(tx, 1) });";
    forges_stale, E0423: "SeniorObj::new(()).apply(|_, _| "
        ["Ok(())" | "Err::<(), _>(Stale(()))"] ");";
    large_priority, E0080: "KeyedQueue::new().push([0_u8; " ["32" | "33"] "], ());";
    large_cell, E0080: "TxCell::new([0_u8; " ["8" | "9"] "]);";
}

// A program that counts on dashmap's locks must not compile, and then lose updates or have two winners.
twins! {
    entry_is_not_mutable, E0594: "let map = compat::dashmap::DashMap::new();
        let mut entry = map.entry(0).or_insert(0); " ["_ = *entry + 1" | "*entry += 1"] ";";
    entry_is_not_vacant, E0599: "use compat::dashmap::{DashMap, Entry};
        let " ["Entry { .. }" | "Entry::Vacant(_)"] " = DashMap::<u8, u8>::new().entry(0);";
}
