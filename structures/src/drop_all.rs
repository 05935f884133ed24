use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use seniorobj::internal::contain;

/// Drops every item, however many destructors panic.
///
/// The first panic goes on afterwards, unless the thread is unwinding already. A second one on its
/// way up would abort the process, so the others end here, where the panic hook has reported them.
pub(crate) fn drop_all(mut items: impl Iterator) {
    let Err(first) = catch_unwind(AssertUnwindSafe(|| items.by_ref().for_each(drop))) else {
        return;
    };
    items.for_each(|item| contain(|| drop(item)));
    if std::thread::panicking() {
        contain(|| drop(first));
    } else {
        resume_unwind(first);
    }
}
