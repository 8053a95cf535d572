//! Ctrl-C. The first asks the work to stop and report; the second ends the program.

use super::failure::Status;
use crate::Monitor;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// Wrappers such as `timeout` deliver one Ctrl-C twice. Signals this close count as one.
const ECHO: Duration = Duration::from_millis(100);

/// The monitor that Ctrl-C interrupts. The first call starts to catch the signal.
pub(super) fn monitor() -> &'static Monitor {
    static MONITOR: OnceLock<Monitor> = OnceLock::new();
    MONITOR.get_or_init(|| {
        let monitor = Monitor::default();
        let (signalled, mut first) = (monitor.clone(), Instant::now());
        // If no handler can be set, Ctrl-C still ends the program, only without a report.
        let _ = ctrlc::set_handler(move || {
            if !signalled.is_interrupted() {
                first = Instant::now();
                signalled.interrupt();
            } else if first.elapsed() > ECHO {
                super::output::remark("interrupted");
                std::process::exit(Status::Interrupted.code().into());
            }
        });
        monitor
    })
}
