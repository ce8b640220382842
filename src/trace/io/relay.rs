//! How one stage hands its pieces to the next, on one thread or on two.

use std::ops::ControlFlow;

use crate::Result;

/// What a sink answers to a piece: go on, stop early, or fail.
pub(crate) type Control = Result<ControlFlow<()>>;
pub(crate) const GO_ON: Control = Ok(ControlFlow::Continue(()));
pub(crate) const STOP: Control = Ok(ControlFlow::Break(()));

/// Hands each piece that `make` gives to `take`, in order. If `is_ahead`, `make` runs beside it on a thread of its own.
pub(crate) fn relay<P: Send, T: Send>(
    is_ahead: bool,
    make: impl FnOnce(&mut dyn FnMut(P) -> Control) -> Result<T> + Send,
    take: &mut dyn FnMut(P) -> Control,
) -> Result<T> {
    if !is_ahead {
        return make(take);
    }
    std::thread::scope(|scope| {
        let (sender, pieces) = std::sync::mpsc::sync_channel(4);
        let maker = scope.spawn(move || {
            make(&mut |piece| {
                if sender.send(piece).is_ok() {
                    GO_ON
                } else {
                    STOP
                }
            })
        });
        for piece in pieces {
            if take(piece)?.is_break() {
                break;
            }
        }
        maker
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
