//! Ctrl-C. The first asks the work to stop and report; the second ends the program.

use super::failure::Status;
use crate::Monitor;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

/// Wrappers such as `timeout` deliver one Ctrl-C twice. Signals this close count as one.
const ECHO: Duration = Duration::from_millis(100);

static IS_BLOCKED: AtomicBool = AtomicBool::new(false);

/// The monitor that Ctrl-C interrupts. The first call starts to catch the signal.
pub(super) fn monitor() -> &'static Monitor {
    static MONITOR: OnceLock<Monitor> = OnceLock::new();
    MONITOR.get_or_init(|| {
        let monitor = Monitor::default();
        let (signalled, mut first) = (monitor.clone(), Instant::now());
        // If no handler can be set, Ctrl-C still ends the program, only without a report.
        let _ = ctrlc::set_handler(move || {
            let is_first = !signalled.is_interrupted();
            if is_first {
                first = Instant::now();
                signalled.interrupt();
            }
            if IS_BLOCKED.load(SeqCst) || (!is_first && first.elapsed() > ECHO) {
                exit();
            }
        });
        monitor
    })
}

/// Makes a call that cannot poll, such as a read of standard input. Ctrl-C ends it at once.
pub(super) fn while_blocked<T>(call: impl FnOnce() -> T) -> T {
    IS_BLOCKED.store(true, SeqCst);
    if monitor().is_interrupted() {
        exit();
    }
    let result = call();
    IS_BLOCKED.store(false, SeqCst);
    result
}

fn exit() -> ! {
    super::output::remark("interrupted");
    std::process::exit(Status::Interrupted.code().into())
}
