//! Which copy of this crate an object belongs to.
//!
//! A host and its plug-in may each link their own, with their own statics. Stamps, seats and
//! reservations mean something only within one domain, so all calls on an object use its maker's.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Domain, Seat};
use crate::records::Record;

#[cfg(not(seniorobj_loom))]
static DOMAIN: Domain = Domain::in_statics(LAYOUT, &super::registry::Threads);

/// Tells apart copies that could not read each other's objects: a hash of what `build.rs` found, of
/// the settings that change a protocol, and of the shapes that the compiler chose.
const LAYOUT: u64 = {
    let version = match option_env!("SENIOROBJ_BUILD") {
        Some(build) => build.as_bytes(),
        None => env!("CARGO_PKG_VERSION").as_bytes(),
    };
    let traits = [
        cfg!(feature = "schedule") as usize,
        cfg!(miri) as usize,
        cfg!(seniorobj_tsan) as usize,
        cfg!(target_feature = "lse") as usize,
        size_of::<Domain>(),
        size_of::<Seat>(),
        size_of::<Record>(),
        std::mem::offset_of!(Shuffled, 0),
        std::mem::offset_of!(Shuffled, 1),
        std::mem::offset_of!(Shuffled, 2),
        std::mem::offset_of!(Shuffled, 3),
    ];
    let (mut hash, mut index) = (0xcbf2_9ce4_8422_2325_u64, 0);
    while index < version.len() + traits.len() {
        let next = match index.checked_sub(version.len()) {
            Some(index) => traits[index] as u64,
            None => version[index] as u64,
        };
        hash = (hash ^ next).wrapping_mul(0x100_0000_01b3);
        index += 1;
    }
    // Short enough to be compared as an immediate.
    hash >> 33
};

/// Shows how the compiler orders fields that it is free to order.
#[expect(dead_code, reason = "only its offsets are used")]
struct Shuffled(u8, u64, u16, u64, u32, u64, u8, u64);

/// The first bytes of every object, whose meaning no release may change.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Home {
    /// It begins with its copy's layout, and only that may be read before the two are compared.
    domain: *const Domain,
}

// SAFETY: it stands for a shared reference to a static.
unsafe impl Send for Home {}
// SAFETY: the same.
unsafe impl Sync for Home {}

// No panic leaves a domain half changed.
impl UnwindSafe for Home {}
impl RefUnwindSafe for Home {}

impl Home {
    /// The copy that runs this.
    pub const fn here() -> Self {
        #[cfg(not(seniorobj_loom))]
        let domain = &raw const DOMAIN;
        // Under loom, actors bring the domain, and only its first word is read from here.
        #[cfg(seniorobj_loom)]
        let domain = std::ptr::from_ref(&LAYOUT).cast();
        Self { domain }
    }

    /// Comes before any other access to the object.
    ///
    /// # Panics
    ///
    /// If the object was made by a copy with another layout.
    #[inline]
    pub fn check(&self) {
        // SAFETY: in every release it points to a constant word.
        if unsafe { self.domain.cast::<u64>().read() } != LAYOUT {
            refuse();
        }
    }

    /// The domain of an object, after a [`check`](Self::check).
    #[inline]
    pub(crate) fn domain(&self) -> &'static Domain {
        self.check();
        self.checked_domain()
    }

    /// The calling thread's seat in the object's domain, if it has one, after a check.
    #[inline]
    pub(crate) fn seat(&self) -> Option<&'static Seat> {
        #[cfg(not(seniorobj_loom))]
        if std::ptr::eq(self.domain, &DOMAIN)
            && !cfg!(feature = "schedule")
            && let Some(seat) = super::registry::shortcut::seat()
        {
            return Some(seat);
        }
        self.seat_by_registry()
    }

    #[cold]
    fn seat_by_registry(&self) -> Option<&'static Seat> {
        self.domain().registry.seat()
    }

    /// The home whose domain this is.
    #[inline]
    pub(crate) fn of(domain: &'static Domain) -> Self {
        #[cfg(any(feature = "schedule", seniorobj_loom))]
        if super::actor::PERFORMER.get().is_some() {
            return Self::here();
        }
        Self { domain }
    }

    /// The domain of an object that this call has checked already.
    #[inline]
    pub(crate) fn checked_domain(&self) -> &'static Domain {
        #[cfg(any(feature = "schedule", seniorobj_loom))]
        if let Some(actor) = super::actor::PERFORMER.get() {
            return actor.domain;
        }
        #[cfg(seniorobj_loom)]
        panic!("under loom every thread plays an actor");
        #[cfg(not(seniorobj_loom))]
        // SAFETY: it is a static, of this copy's layout.
        unsafe {
            &*self.domain
        }
    }

    /// How many seats of this home are taken. For tests, while no thread comes or goes.
    pub fn seats_taken(&self) -> usize {
        let is_vacant = |seat: &Seat| seat.try_retake().then(|| seat.vacate()).is_some();
        self.domain().seats().filter(|seat| !is_vacant(seat)).count()
    }
}

#[cold]
fn refuse() -> ! {
    panic!(
        "this object was made by a copy of seniorobj with an incompatible layout: build the host \
         and its plug-ins with the same version, compiler and settings"
    )
}

impl fmt::Debug for Home {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Home").finish_non_exhaustive()
    }
}

/// Makes room for `threads` threads alive at once, so that none of their first calls needs memory.
///
/// There is always room for 64. Past that, a first call may ask the system for pages, though never
/// the global allocator. The room serves the objects that this copy of the crate makes.
///
/// # Panics
///
/// If `threads` is 2^21 or more, or the system refuses the address space, about 64 KB for each.
///
/// ```
/// seniorobj::reserve_seats(1_000);
/// ```
#[track_caller]
pub fn reserve_seats(threads: usize) {
    // Each thread may be about to add a seat, having passed one that was left a moment later.
    let seats = threads.saturating_mul(2);
    Home::here().domain().make_room_for(seats).expect("capacity overflow: too many seats");
}
