//! How much memory this process has, and may have.

use std::sync::OnceLock;

/// No limit is above this: 2^32 entries of the smallest arena take more, so 32-bit ids suffice.
pub(crate) const MOST: u64 = 48 << 30;
/// The default limit is the machine's memory divided by this.
const DEFAULT_SHARE: u64 = 4;
/// Assumed where the system does not tell.
const UNKNOWN_MACHINE: u64 = 8 << 30;

/// The resident memory of this process, in bytes.
pub(crate) fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// A quarter of the least of the machine's memory, its container's and the address space's.
pub(crate) fn default_limit() -> u64 {
    static LIMIT: OnceLock<u64> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let mut system = sysinfo::System::new();
        system.refresh_memory();
        let container = system.cgroup_limits().map(|limits| limits.total_memory);
        let bounds = [Some(system.total_memory()), container, address_space()];
        let least = bounds.into_iter().flatten().filter(|&bytes| bytes > 0).min();
        least.unwrap_or(UNKNOWN_MACHINE) / DEFAULT_SHARE
    })
}

#[cfg(all(unix, not(target_os = "openbsd")))]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(all(unix, not(target_os = "openbsd"))))]
fn address_space() -> Option<u64> {
    None
}
