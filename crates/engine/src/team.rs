//! Shares one run among threads that have no common memory.
//!
//! Every member runs the same code with the same random numbers. Each does only its own part of the expensive work,
//! and the members then exchange their results. The outcome is therefore the same for any number of members.
//!
//! A browser's worker may not block while it waits for another. Code that such workers share is therefore `async`, and
//! its messages go through a [`Mailbox`]. Everywhere else a member blocks, and [`finish`] runs that code to its end.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::RefCell;
use std::future::poll_fn;
use std::ops::Range;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

/// Sends this member's message to all the others, and waits for theirs. Returns every message, in order of rank.
pub type Exchange = Rc<dyn Fn(Vec<u8>) -> Vec<Vec<u8>>>;

/// The messages of a member that may not block. Its owner sends `outgoing`, and then fills `incoming`.
#[derive(Default)]
pub struct Mailbox {
    pub outgoing: Option<Vec<u8>>,
    /// Every member's message, in order of rank.
    pub incoming: Option<Vec<Vec<u8>>>,
}

#[derive(Clone)]
enum Link {
    Blocking(Exchange),
    Mailbox(Rc<RefCell<Mailbox>>),
}

/// Continues the work until it ends or has to wait.
pub fn advance<Work: Future + ?Sized>(work: Pin<&mut Work>) -> Poll<Work::Output> {
    work.poll(&mut Context::from_waker(Waker::noop()))
}

/// Does all of the work of a member that has no mailbox.
pub fn finish<T>(work: impl Future<Output = T>) -> T {
    match advance(pin!(work)) {
        Poll::Ready(output) => output,
        Poll::Pending => panic!("only a member with a mailbox has to wait"),
    }
}

/// One member's view of its team. The default is a team of one.
#[derive(Clone, Default)]
pub struct Team {
    rank: usize,
    others: usize,
    link: Option<Link>,
}

impl Team {
    pub fn new(rank: usize, size: usize, exchange: Exchange) -> Self {
        Self { rank, others: size - 1, link: Some(Link::Blocking(exchange)) }
    }

    pub fn with_mailbox(rank: usize, size: usize, mailbox: Rc<RefCell<Mailbox>>) -> Self {
        Self { rank, others: size - 1, link: Some(Link::Mailbox(mailbox)) }
    }

    /// The items that belong to this member. The parts are consecutive, in order of rank.
    pub fn part(&self, count: usize) -> Range<usize> {
        let start = |rank: usize| (count * rank).div_ceil(self.others + 1);
        start(self.rank)..start(self.rank + 1)
    }

    /// Returns each member's value, in order of rank. This member's own value is moved, and not copied.
    pub async fn gather<T: Serialize + DeserializeOwned>(&self, own: T) -> Vec<T> {
        let Some(link) = &self.link else { return vec![own] };
        let message = postcard::to_stdvec(&own).expect("a message is plain data");
        let messages = match link {
            Link::Blocking(exchange) => exchange(message),
            Link::Mailbox(mailbox) => {
                mailbox.borrow_mut().outgoing = Some(message);
                poll_fn(|_| mailbox.borrow_mut().incoming.take().map_or(Poll::Pending, Poll::Ready)).await
            }
        };
        let others = messages.iter().enumerate().filter(|&(rank, _)| rank != self.rank);
        let mut all: Vec<T> = others
            .map(|(_, message)| postcard::from_bytes(message).expect("the members run the same code"))
            .collect();
        all.insert(self.rank, own);
        all
    }

    /// Computes this member's part of the items, and returns all of them.
    pub fn map<T: Serialize + DeserializeOwned>(&self, count: usize, item: impl FnMut(usize) -> T) -> Vec<T> {
        finish(self.gather(self.part(count).map(item).collect::<Vec<T>>())).into_iter().flatten().collect()
    }
}
