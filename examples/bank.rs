//! A bank with atomic transfers, written as sequential code and checked for linearizability.

use seniorobj::{Patience, SeniorObj, TxCell};
use seniorobj_check::{Model, Recorder, assert_linearizable};

const ACCOUNTS: usize = 4;
const OPENING_BALANCE: u64 = 100;
const TELLERS: usize = 4;
const REQUESTS_PER_TELLER: usize = 5_000;

struct Bank(SeniorObj<[TxCell<u64>; ACCOUNTS]>);

impl Bank {
    fn new(patience: Patience) -> Self {
        Self(SeniorObj::new([OPENING_BALANCE; ACCOUNTS].map(TxCell::new)).with_patience(patience))
    }

    /// False if `from` cannot cover the amount.
    fn transfer(&self, from: usize, to: usize, amount: u64) -> bool {
        self.0.apply(move |accounts, tx| {
            let balance = tx.load(&accounts[from])?;
            if balance < amount {
                return Ok(false);
            }
            tx.store(&accounts[from], balance - amount)?;
            tx.update(&accounts[to], |balance| balance + amount)?;
            Ok(true)
        })
    }

    /// Every balance, as of one moment.
    fn statement(&self) -> Vec<u64> {
        self.0.apply(|accounts, tx| accounts.iter().map(|account| tx.load(account)).collect())
    }
}

#[derive(Clone, Copy, Debug)]
enum Request {
    Transfer { from: usize, to: usize, amount: u64 },
    Statement,
}

#[derive(Clone, Debug, PartialEq)]
enum Reply {
    Moved(bool),
    Balances(Vec<u64>),
}

/// What a bank does when it serves one request at a time.
struct Ledger;

impl Model for Ledger {
    type State = [u64; ACCOUNTS];
    type Input = Request;
    type Output = Reply;

    fn init(&self) -> Self::State {
        [OPENING_BALANCE; ACCOUNTS]
    }

    fn step(
        &self,
        before: &Self::State,
        request: &Request,
        reply: Option<&Reply>,
    ) -> Option<Self::State> {
        let mut after = *before;
        let expected = match *request {
            Request::Transfer { from, amount, .. } if before[from] < amount => Reply::Moved(false),
            Request::Transfer { from, to, amount } => {
                after[from] -= amount;
                after[to] += amount;
                Reply::Moved(true)
            }
            Request::Statement => Reply::Balances(before.to_vec()),
        };
        reply.is_none_or(|reply| *reply == expected).then_some(after)
    }
}

fn request(teller: usize, number: usize) -> Request {
    if number.is_multiple_of(5) {
        return Request::Statement;
    }
    let (from, to) = ((teller + number) % ACCOUNTS, number / 3 % ACCOUNTS);
    Request::Transfer { from, to, amount: (number * 37 % 120) as u64 }
}

fn main() {
    for patience in [Patience::DEFAULT, Patience::ZERO] {
        let (bank, recorder) = (Bank::new(patience), Recorder::new());
        std::thread::scope(|threads| {
            for teller in 0..TELLERS {
                let (bank, mut log) = (&bank, recorder.process());
                threads.spawn(move || {
                    for request in (0..REQUESTS_PER_TELLER).map(|number| request(teller, number)) {
                        log.record(request, || match request {
                            Request::Transfer { from, to, amount } => {
                                Reply::Moved(bank.transfer(from, to, amount))
                            }
                            Request::Statement => Reply::Balances(bank.statement()),
                        });
                    }
                });
            }
        });
        assert_linearizable(&Ledger, &recorder.finish());
        let balances = bank.statement();
        assert_eq!(balances.iter().sum::<u64>(), ACCOUNTS as u64 * OPENING_BALANCE);
        let requests = TELLERS * REQUESTS_PER_TELLER;
        println!("{patience:?}: {requests} requests are linearizable, and end at {balances:?}");
    }
}
