//! Connects the threads that share one run.

use engine::team::Team;
use std::panic::resume_unwind;
use std::rc::Rc;
use std::sync::mpsc::{Receiver, Sender, channel};

/// One thread's channels to and from every member, by rank.
pub struct Membership {
    rank: usize,
    senders: Vec<Sender<Vec<u8>>>,
    receivers: Vec<Receiver<Vec<u8>>>,
}

pub fn form_team(size: usize) -> Vec<Membership> {
    let mut members: Vec<Membership> =
        (0..size).map(|rank| Membership { rank, senders: Vec::new(), receivers: Vec::new() }).collect();
    for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
        let (sender, receiver) = channel();
        members[from].senders.push(sender);
        members[to].receivers.push(receiver);
    }
    members
}

impl Membership {
    pub fn is_leader(&self) -> bool {
        self.rank == 0
    }

    /// If another member ends early, this thread ends too.
    pub fn into_team(self) -> Team {
        let Self { rank, senders, receivers } = self;
        let size = senders.len();
        let exchange = move |own: Vec<u8>| {
            senders.iter().for_each(|sender| _ = sender.send(own.clone()));
            receivers
                .iter()
                .map(|receiver| receiver.recv().unwrap_or_else(|_| resume_unwind(Box::new(()))))
                .collect()
        };
        Team::new(rank, size, Rc::new(exchange))
    }
}
