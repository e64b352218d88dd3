//! Shares one run among threads that have no common memory.
//!
//! Every member runs the same code with the same random numbers. Each does only its own part of the expensive work,
//! and the members then exchange their results. The outcome is therefore the same for any number of members.

use serde::Serialize;
use serde::de::DeserializeOwned;
use std::ops::Range;
use std::rc::Rc;

/// Sends this member's message to all the others, and waits for theirs. Returns every message, in order of rank.
pub type Exchange = Rc<dyn Fn(Vec<u8>) -> Vec<Vec<u8>>>;

/// One member's view of its team. The default is a team of one.
#[derive(Clone, Default)]
pub struct Team {
    rank: usize,
    others: usize,
    exchange: Option<Exchange>,
}

impl Team {
    pub fn new(rank: usize, size: usize, exchange: Exchange) -> Self {
        Self { rank, others: size - 1, exchange: Some(exchange) }
    }

    /// The items that belong to this member. The parts are consecutive, in order of rank.
    pub fn part(&self, count: usize) -> Range<usize> {
        let start = |rank: usize| (count * rank).div_ceil(self.others + 1);
        start(self.rank)..start(self.rank + 1)
    }

    /// Returns each member's value, in order of rank. This member's own value is moved, and not copied.
    pub fn gather<T: Serialize + DeserializeOwned>(&self, own: T) -> Vec<T> {
        let Some(exchange) = &self.exchange else { return vec![own] };
        let messages = exchange(postcard::to_stdvec(&own).expect("a message is plain data"));
        let others = messages.iter().enumerate().filter(|&(rank, _)| rank != self.rank);
        let mut all: Vec<T> = others
            .map(|(_, message)| postcard::from_bytes(message).expect("the members run the same code"))
            .collect();
        all.insert(self.rank, own);
        all
    }

    /// Computes this member's part of the items, and returns all of them.
    pub fn map<T: Serialize + DeserializeOwned>(&self, count: usize, item: impl FnMut(usize) -> T) -> Vec<T> {
        self.gather(self.part(count).map(item).collect::<Vec<T>>()).into_iter().flatten().collect()
    }
}
