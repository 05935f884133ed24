//! The paper's endless schedules, each with at most two calls active at once.

use crate::paper::Milestone::{
    Installing, LoadedCandidate, Published, Served, Serving, WritingCandidate,
};
use crate::paper::{Flaw, Stage};
use crate::runner::ThreadId;

/// An adversary that sends one later call after another against a victim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Starver {
    /// Each takes the lock between the victim's publication and its read of the owner.
    Displace,
    /// The same, once a senior has come and gone over the victim's first publication.
    DisplaceAfterSenior,
    /// A senior comes and goes while the victim reads itself in the candidate. Then each takes
    /// the lock just before the victim's installing CAS.
    StealInstallation,
    /// Each publishes before the victim reads the candidate, and is gone before it writes there.
    SpoilPublication,
}

impl Starver {
    /// The one that the paper sets against `flaw`.
    pub fn against(flaw: Flaw) -> Self {
        match flaw {
            Flaw::Overwrite => Self::Displace,
            Flaw::SelectedBit => Self::StealInstallation,
            Flaw::PublishOnce => Self::DisplaceAfterSenior,
            Flaw::CasLoop => Self::SpoilPublication,
        }
    }

    /// Plays up to `arrivals` later calls, fewer if the victim returns, and gives the victim.
    pub fn play(self, stage: &Stage<'_>, arrivals: u64) -> ThreadId {
        let victim = self.begin(stage);
        for _ in 0..arrivals {
            if !stage.has_returned(victim) {
                self.round(stage, victim);
            }
        }
        victim
    }

    fn begin(self, stage: &Stage<'_>) -> ThreadId {
        let overtaken_at = match self {
            Self::Displace | Self::SpoilPublication => return stage.approach(),
            Self::DisplaceAfterSenior => Published,
            Self::StealInstallation => LoadedCandidate,
        };
        let (senior, victim) = (stage.approach(), stage.approach());
        stage.reach(victim, overtaken_at);
        stage.finish(senior);
        victim
    }

    /// Plays one later call from its arrival to its return.
    pub fn round(self, stage: &Stage<'_>, victim: ThreadId) {
        let later = stage.approach();
        if self == Self::SpoilPublication {
            stage.reach(later, Published);
            stage.until(victim, WritingCandidate);
        } else {
            let paused_at = if self == Self::StealInstallation { Installing } else { Published };
            stage.reach(victim, paused_at);
            stage.reach(later, Serving);
            stage.until(victim, Served);
        }
        stage.finish(later);
    }
}
