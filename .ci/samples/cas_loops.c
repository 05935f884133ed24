// Ways to publish that can starve. The disassembly check must refuse each of them.

#include <stdatomic.h>

// What `fetch_min` becomes without a native minimum.
void minimum(atomic_ulong *word, unsigned long key) {
    unsigned long seen = atomic_load(word);
    while (!atomic_compare_exchange_weak(word, &seen, key < seen ? key : seen)) {
    }
}

// On x86 the addition is one instruction, but an `or` whose result is used is a loop.
unsigned long add_then_or(atomic_ulong *count, atomic_ulong *mask, unsigned long bit) {
    atomic_fetch_add(count, 1);
    return atomic_fetch_or(mask, bit);
}
