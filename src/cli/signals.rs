//! Ctrl-C, `kill` and a closed terminal end the command as usual, but first remove its drafts.

use std::sync::atomic::Ordering;

use hurstkit::report::drafts;

/// Call it before a file is started. A command that writes none needs no handler.
pub fn guard_drafts() {
    #[cfg(unix)]
    {
        static INSTALLED: std::sync::Once = std::sync::Once::new();
        // Without the handler all else still works, so a failure is not worth a message.
        INSTALLED.call_once(|| drop(unix::install()));
    }
}

/// If a signal has come, waits for it to end the process, so that the exit status is its own.
pub fn yield_to_any() {
    while drafts::stop_flag().load(Ordering::SeqCst) {
        std::thread::park();
    }
}

#[cfg(unix)]
mod unix {
    use std::ffi::c_int;
    use std::{fs, io, thread};

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    use super::drafts;

    /// The thread only removes files.
    const STACK_BYTES: usize = 128 << 10;

    pub fn install() -> io::Result<()> {
        let mut wanted = vec![SIGINT, SIGTERM, SIGHUP];
        // Where the system does not tell, `nohup` must still work.
        let ignored = ignored_signals().unwrap_or(bit_of(SIGHUP));
        wanted.retain(|&signal| ignored & bit_of(signal) == 0);

        // No signal is taken over until there is a thread to act on it.
        let mut signals = Signals::new::<_, c_int>([])?;
        let handle = signals.handle();
        let watcher = thread::Builder::new().stack_size(STACK_BYTES);
        watcher.spawn(move || {
            for signal in &mut signals {
                drafts::remove_all();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
        for signal in wanted {
            handle.add_signal(signal)?;
            signal_hook::flag::register(signal, drafts::stop_flag())?;
        }
        Ok(())
    }

    fn bit_of(signal: c_int) -> u64 {
        1 << (signal - 1)
    }

    /// The signals that the caller set aside, as `nohup` and a shell's `&` do.
    fn ignored_signals() -> Option<u64> {
        let status = fs::read_to_string("/proc/self/status").ok()?;
        let (_, rest) = status.split_once("SigIgn:")?;
        u64::from_str_radix(rest.split_whitespace().next()?, 16).ok()
    }
}
