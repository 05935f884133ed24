//! Tasks on tokio's multi-threaded runtime hold thousands of `Ref`s and an iterator across awaits,
//! while another task overwrites every entry. With a lock in each reference, this would deadlock.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use seniorobj_collections::HashMap;
use tokio::task::yield_now;

const KEYS: usize = 4_000;
const READERS: usize = 8;
const KEYS_PER_AWAIT: usize = 50;

struct Record {
    text: String,
    /// Its count tells how many records are alive.
    _token: Arc<()>,
}

#[derive(Default)]
struct Store {
    records: HashMap<usize, Record>,
    token: Arc<()>,
    /// How many times every record has been written.
    editions: AtomicUsize,
}

impl Store {
    async fn write_an_edition(&self) {
        let edition = self.editions.load(SeqCst);
        for key in 0..KEYS {
            let text = format!("{key} of edition {edition}");
            self.records.insert(key, Record { text, _token: Arc::clone(&self.token) });
            if key % KEYS_PER_AWAIT == 0 {
                yield_now().await;
            }
        }
        self.editions.fetch_add(1, SeqCst);
    }

    async fn hold_every_record(&self) {
        let mut held = Vec::new();
        for record in &self.records {
            held.push((record.text.clone(), record));
            if held.len() % KEYS_PER_AWAIT == 0 {
                yield_now().await;
            }
        }
        // The edition under way may have passed some keys already, so wait for the next as well.
        let editions = || self.editions.load(SeqCst);
        let awaited = editions() + 2;
        while editions() < awaited {
            yield_now().await;
        }

        held.sort_by_key(|(_, record)| *record.key());
        assert!(held.iter().map(|(_, record)| *record.key()).eq(0..KEYS), "each key comes once");
        for (text, record) in &held {
            assert_eq!(record.text, *text, "a held record never changes");
            assert_ne!(self.records.get(record.key()).unwrap().text, *text, "the map moves on");
        }
    }
}

async fn run(store: &Arc<Store>) {
    store.write_an_edition().await;
    let readers = [(); READERS].map(|()| {
        let store = Arc::clone(store);
        tokio::spawn(async move { store.hold_every_record().await })
    });
    while !readers.iter().all(|reader| reader.is_finished()) {
        store.write_an_edition().await;
    }
    for reader in readers {
        reader.await.expect("a reader's checks pass");
    }
}

fn main() -> std::io::Result<()> {
    let store = Arc::new(Store::default());
    tokio::runtime::Builder::new_multi_thread().worker_threads(4).build()?.block_on(run(&store));

    store.records.reclaim();
    assert_eq!(Arc::strong_count(&store.token) - 1, KEYS, "only the last edition is alive");
    let editions = store.editions.load(SeqCst);
    println!("{READERS} tasks each held {KEYS} entries while {editions} editions were written");
    Ok(())
}
