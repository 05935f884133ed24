//! The map's readers go around its locks, so resizing must never hide a key from them.

use seniorobj_harness::runner::Schedule;
use seniorobj_harness::scenario::{Op, Plan, Scenario};
use seniorobj_harness::subjects::map::Hashing;
use seniorobj_harness::subjects::{Map, MapVerb};

use crate::support::{name, seeded, seeds, stall_at_every_step};

/// The first thread runs alone until it stalls.
fn in_order(seed: u64, subject: Map, threads: Vec<Vec<Op<MapVerb>>>) -> Scenario<Map> {
    let plan = Plan::Bytes([0, u8::MAX].repeat(16));
    Scenario { subject, at_once: threads.len(), threads, plan, ..seeded(seed) }
}

fn growth(subject: Map, keys: u8) -> Vec<Op<MapVerb>> {
    (0..keys).map(|key| Op::new(MapVerb::Grow, subject.len + key)).collect()
}

#[test]
fn readers_find_every_key_at_every_step_of_a_move() {
    for seed in seeds(24) {
        let subject = Map { hashing: Hashing::OneShard, len: 1 + seed as u8 % 24 };
        let reads = vec![Op::new(MapVerb::GetAll, 0), Op::new(MapVerb::Iter, 0)];
        let scenario = in_order(seed, subject, vec![growth(subject, 2), reads]);
        stall_at_every_step(&scenario, seed, |_| None);
    }
}

#[test]
fn a_reader_stalled_at_any_step_follows_the_moves() {
    for seed in seeds(12) {
        let subject =
            Map { hashing: Hashing::OneShard, len: [2, 5, 10, 18][seed as usize / 3 % 4] };
        let verb = [MapVerb::GetAll, MapVerb::Iter, MapVerb::Retain][seed as usize % 3];
        let scenario = in_order(seed, subject, vec![vec![Op::new(verb, 0)], growth(subject, 8)]);
        stall_at_every_step(&scenario, seed, |_| None);
    }
}

#[test]
fn a_reader_stalled_in_a_chain_survives_its_trimming() {
    for seed in seeds(6) {
        let subject = Map { hashing: Hashing::Constant, len: 9 };
        let verb = [MapVerb::Get, MapVerb::Iter, MapVerb::Remove][seed as usize % 3];
        let mut removals = Vec::from_iter((2..9).map(|key| Op::new(MapVerb::Remove, key)));
        removals.push(Op::new(MapVerb::Reclaim, 0));
        removals.extend(growth(subject, 4));
        let scenario = in_order(seed, subject, vec![vec![Op::new(verb, 8)], removals]);
        stall_at_every_step(&scenario, seed, |_| None);
    }
}

#[test]
fn a_late_insertion_does_not_bring_back_a_removed_key() {
    for seed in seeds(6) {
        let [insert, remove] = [MapVerb::Insert, MapVerb::Remove].map(|verb| Op::new(verb, 1));
        let subject = Map { hashing: Hashing::Constant, len: 1 };
        let scenario = in_order(seed, subject, vec![vec![insert], vec![insert, remove]]);
        stall_at_every_step(&scenario, seed, |_| None);
    }
}

#[test]
fn two_writers_grow_a_shard_under_two_readers() {
    for seed in seeds(1_200) {
        let subject = Map { hashing: Hashing::OneShard, len: (seed / 24 % 22) as u8 };
        let reads = |verb| vec![Op::new(verb, 0); 3];
        let writes = growth(subject, 8);
        let (first, second) = (writes[..4].to_vec(), writes[4..].to_vec());
        let threads = vec![first, second, reads(MapVerb::GetAll), reads(MapVerb::Iter)];
        let plan = Plan::Seeded(Schedule::ALL[seed as usize / 6 % 4], seed);
        Scenario { plan, ..in_order(seed, subject, threads) }.run(&name(seed));
    }
}

#[test]
fn a_reader_stalled_at_any_step_follows_a_shard_that_shrinks_and_grows_again() {
    for seed in seeds(6) {
        let subject = Map { hashing: Hashing::OneShard, len: 14 };
        let verb = [MapVerb::Get, MapVerb::Iter][seed as usize % 2];
        let mut writes = Vec::from_iter((2..14).map(|key| Op::new(MapVerb::Remove, key)));
        writes.extend([MapVerb::ShrinkToFit, MapVerb::Reserve].map(|verb| Op::new(verb, 0)));
        writes.extend(growth(subject, 8));
        let scenario = in_order(seed, subject, vec![vec![Op::new(verb, 0)], writes]);
        stall_at_every_step(&scenario, seed, |_| None);
    }
}
