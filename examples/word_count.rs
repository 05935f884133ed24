//! Counts the words of a text file on several threads, with `HashMap::upsert`.
//!
//! Usage: `word_count [FILE]`. Without a file it counts this project's Apache licence.

use std::process::ExitCode;

use seniorobj_collections::HashMap;

const THREADS: usize = 4;

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
}

fn count_in_parallel(text: &str) -> HashMap<String, u64> {
    let counts = HashMap::new();
    std::thread::scope(|threads| {
        for thread in 0..THREADS {
            let counts = &counts;
            threads.spawn(move || {
                for word in text.lines().skip(thread).step_by(THREADS).flat_map(words) {
                    counts.upsert(word, |count| count.map_or(1, |count| count + 1));
                }
            });
        }
    });
    counts
}

fn main() -> ExitCode {
    let text = match std::env::args_os().nth(1) {
        None => include_str!("../LICENSE-APACHE").to_owned(),
        Some(path) => match std::fs::read_to_string(&path) {
            Ok(text) => text,
            Err(error) => {
                eprintln!("cannot read {}: {error}", path.display());
                return ExitCode::from(2);
            }
        },
    };
    let mut counts = Vec::from_iter(count_in_parallel(&text));

    let mut expected = std::collections::BTreeMap::new();
    words(&text).for_each(|word| *expected.entry(word).or_insert(0) += 1);
    counts.sort();
    assert_eq!(counts, Vec::from_iter(expected));

    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    println!("{} different words, the same as one thread counts", counts.len());
    counts.iter().take(10).for_each(|(word, count)| println!("{count:>8} {word}"));
    ExitCode::SUCCESS
}
