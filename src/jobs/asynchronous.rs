//! Turns `async` code into [`Work`], for a task that has to wait for the other workers of its team.

use super::{Message, Work};
use engine::team::advance;
use std::cell::Cell;
use std::future::poll_fn;
use std::iter::from_fn;
use std::rc::Rc;
use std::task::Poll;

pub struct Sender<Piece>(Rc<Cell<Option<Message<Piece>>>>);

impl<Piece> Sender<Piece> {
    /// Ends the current item of the work, with this message.
    pub async fn send(&self, message: Option<Message<Piece>>) {
        self.0.set(message);
        let mut has_paused = false;
        poll_fn(|_| if std::mem::replace(&mut has_paused, true) { Poll::Ready(()) } else { Poll::Pending })
            .await;
    }
}

/// An item of the work also ends, with no message, whenever `task` waits for its team.
pub fn from_async<Piece: 'static>(task: impl AsyncFnOnce(Sender<Piece>) + 'static) -> Work<Piece> {
    let latest = Rc::new(Cell::new(None));
    let mut running = Box::pin(task(Sender(latest.clone())));
    Box::new(from_fn(move || advance(running.as_mut()).is_pending().then(|| latest.take())).fuse())
}
