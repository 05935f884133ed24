//! Scenarios from bytes, which come from a fuzzer or from a seed.

use arbitrary::{Arbitrary, Result, Unstructured};
use fastrand::Rng;
use seniorobj::Patience;
use seniorobj::internal::testing::Lanes;

use super::{Op, Plan, Scenario, Signal, Stall};
use crate::runner::{BackendChoice, Schedule};
use crate::subjects::Subject;

/// More than any scenario uses, apart from a schedule that is spelt out.
const SEEDED_BYTES: usize = 512;

/// Gives `make` the bytes that `seed` decides.
fn from_seed<T>(seed: u64, make: impl FnOnce(&mut Unstructured<'_>) -> Result<T>) -> T {
    let mut bytes = [0; SEEDED_BYTES];
    Rng::with_seed(seed).fill(&mut bytes);
    make(&mut Unstructured::new(&bytes)).expect("any bytes make a scenario")
}

/// True once in `times`, and false when the bytes have run out.
fn once_in(bytes: &mut Unstructured<'_>, times: u8) -> Result<bool> {
    Ok(bytes.int_in_range(1..=times)? == times)
}

/// Up to 2^`doublings`, with each order of magnitude about as likely.
fn magnitude(bytes: &mut Unstructured<'_>, doublings: u32) -> Result<u64> {
    let limit = 1 << bytes.int_in_range(doublings / 2..=doublings)?;
    Ok(u64::from(bytes.arbitrary::<u16>()?) % limit)
}

impl<S: Subject> Scenario<S> {
    /// The plain scenario that `seed` decides: a few threads with a few calls each on one object.
    pub fn seeded(seed: u64) -> Self {
        from_seed(seed, |bytes| {
            let scenario = Self::plain(S::arbitrary(bytes)?, bytes)?;
            Ok(Self { plan: Plan::Seeded(*bytes.choose(&Schedule::ALL)?, seed), ..scenario })
        })
    }

    /// What a fuzzer might make of the bytes that `seed` decides.
    pub fn seeded_with_everything(seed: u64) -> Self {
        from_seed(seed, |bytes| bytes.arbitrary())
    }

    /// Any scenario on `subject`. Left-over bytes may spell out the schedule.
    ///
    /// # Errors
    ///
    /// If `bytes` does.
    pub fn arbitrary_on(subject: S, bytes: &mut Unstructured<'_>) -> Result<Self> {
        let mut scenario = Self::plain(subject, bytes)?;
        let last_thread = scenario.threads.len() - 1;
        if once_in(bytes, 3)? {
            scenario.objects = 2;
            for op in scenario.threads.iter_mut().flatten() {
                op.object = bytes.int_in_range(0..=1)?;
            }
        }
        scenario.moving = once_in(bytes, 6)?;
        scenario.at_once -= usize::from(once_in(bytes, 6)?);
        scenario.exit_after = once_in(bytes, 8)?.then_some(bytes.int_in_range(0..=2)?);
        scenario.headroom = once_in(bytes, 8)?.then_some(bytes.int_in_range(0..=7)?);
        if once_in(bytes, 4)? {
            scenario.taken_lanes = Lanes::COUNT - bytes.int_in_range(0..=2)?;
        }
        for _ in 0..bytes.int_in_range(0..=3)? {
            let (thread, after) = (bytes.int_in_range(0..=last_thread)?, magnitude(bytes, 9)?);
            let length = (!once_in(bytes, 4)?).then_some(magnitude(bytes, 11)?);
            scenario.stalls.push(Stall { thread, after, length });
        }
        while subject.is_signal_safe() && scenario.signals.len() < 4 && once_in(bytes, 3)? {
            let (thread, after) = (bytes.int_in_range(0..=last_thread)?, magnitude(bytes, 8)?);
            scenario.signals.push(Signal { thread, after, op: Self::op(&subject, bytes)? });
        }
        scenario.plan = match bytes.int_in_range(0..=7)? {
            ..4 => Plan::Bytes(bytes.bytes(bytes.len())?.to_vec()),
            4..7 => Plan::Seeded(*bytes.choose(&Schedule::ALL)?, bytes.arbitrary()?),
            _ => {
                // Starving takes many rival calls, and few of them overlap, so they check quickly.
                scenario.threads[1] = scenario.threads[1].repeat(bytes.int_in_range(1..=32)?);
                scenario.threads.truncate(2);
                scenario.threads[0].truncate(2);
                Plan::Starving(bytes.int_in_range(1..=6)?)
            }
        };
        Ok(scenario)
    }

    fn plain(subject: S, bytes: &mut Unstructured<'_>) -> Result<Self> {
        let patience = *bytes.choose(&[Patience::ZERO, Patience::tries(1), Patience::DEFAULT])?;
        let backend = bytes.choose(&BackendChoice::SHIPPED)?.clone();
        let mut threads = Vec::new();
        for _ in 0..bytes.int_in_range(2..=4)? {
            let ops = (0..bytes.int_in_range(1..=5)?).map(|_| Self::op(&subject, bytes));
            threads.push(ops.collect::<Result<_>>()?);
        }
        Ok(Self { patience, backend, ..Self::new(subject, threads) })
    }

    fn op(subject: &S, bytes: &mut Unstructured<'_>) -> Result<Op<S::Verb>> {
        let verb = *bytes.choose(S::VERBS)?;
        Ok(Op::new(verb, subject.argument(verb, bytes.arbitrary()?)))
    }
}

impl<'a, S: Subject> Arbitrary<'a> for Scenario<S> {
    fn arbitrary(bytes: &mut Unstructured<'a>) -> Result<Self> {
        Self::arbitrary_on(S::arbitrary(bytes)?, bytes)
    }
}
