//! The engine's thresholds. None of them changes what a run may do.

#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// The words allocated between two collections, once a run is under way.
    pub(super) nursery: usize,
    /// The old words that may lie dead before the old space is worth compacting.
    pub(super) old_slack: usize,
    /// The most variables that a closure copies. One with more shares a linked environment.
    pub(super) flat_captures: usize,
    /// The general steps after which specialised code is first tried.
    pub(super) patience: u32,
    /// The most steps between two rounds on the general path.
    pub(super) quantum: u64,
    /// The runs of a jump after which its likely target is inlined.
    pub(super) ripe: u32,
    /// The interpreted jumps that pay for making machine code, but for the part that grows with it.
    pub(super) warm_up: u64,
    /// The most blocks, at first. Past that, all are dropped and made again as needed.
    pub(super) blocks: usize,
    /// The fewest steps that are worth a leap.
    pub(super) least_leap: u64,
}

impl Tuning {
    pub(super) const USUAL: Tuning = Tuning {
        nursery: 1 << 17,
        old_slack: 1 << 11,
        flat_captures: 200,
        patience: 7,
        quantum: 1 << 20,
        ripe: 500,
        warm_up: 8000,
        blocks: 1 << 18,
        least_leap: 100,
    };

    /// Collects, specialises, compiles and leaps at every chance.
    #[cfg(test)]
    pub(super) const EAGER: Tuning = Tuning {
        nursery: 0,
        old_slack: 0,
        patience: 0,
        quantum: 97,
        ripe: 2,
        warm_up: 0,
        least_leap: 0,
        ..Tuning::USUAL
    };
}
