//! How a process is to be run.

/// The way that steps are taken. All take legal steps, and count them alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Specialised blocks, of which the hot ones become machine code where that is possible.
    #[default]
    Jit,
    /// Specialised blocks, interpreted.
    Portable,
    /// Substitution at every step: slow and plainly right.
    Reference,
}

/// The choice among the possible communications. Equal options give equal runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Schedule {
    /// A communication that stays possible happens.
    #[default]
    Fair,
    /// Each step is drawn at random, from this seed.
    Random(u64),
}

/// How to run a process.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RunOptions {
    pub(crate) backend: Backend,
    pub(crate) schedule: Schedule,
    pub(crate) share: bool,
    pub(crate) no_cycle_check: bool,
}

impl RunOptions {
    /// Chooses the back end. The default is the fastest.
    #[must_use]
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Chooses the schedule. The default is fair.
    #[must_use]
    pub fn with_schedule(self, schedule: Schedule) -> Self {
        Self { schedule, ..self }
    }

    /// Leaps over repeated work, while counting it, where that is proved safe. Off by default.
    #[must_use]
    pub fn with_sharing(self, share: bool) -> Self {
        Self { share, ..self }
    }

    /// Looks for proofs that a run never ends. On by default.
    #[must_use]
    pub fn with_cycle_check(self, check: bool) -> Self {
        Self { no_cycle_check: !check, ..self }
    }
}
