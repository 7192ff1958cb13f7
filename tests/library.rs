//! What `docs/library.md` promises beyond its example.

use cplus2asp::{Description, ErrorKind, History, Request, Settings, Stop, Verdict};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// There are 2^(n+1) histories of length n.
fn coin() -> Description {
    let text =
        ":- constants heads :: simpleFluent. exogenous heads. :- query label :: toss; 0: true.";
    Description::from_text("coin.cp", text, &Settings::default()).unwrap()
}

fn tosses(length: u32) -> Request {
    Request::new("toss").min_length(length).max_length(Some(length))
}

#[test]
fn histories_outlive_their_run_and_their_thread() {
    let description = coin();
    let solve = || description.solve(&tosses(3)).unwrap().collect::<Result<Vec<History>, _>>();
    let histories = std::thread::scope(|scope| scope.spawn(solve).join()).unwrap().unwrap();
    drop(description);
    assert_eq!(histories.iter().map(History::to_string).collect::<BTreeSet<_>>().len(), 16);
}

#[test]
fn histories_come_on_demand_until_the_interrupt() {
    let (description, flag) = (coin(), Arc::new(AtomicBool::new(false)));
    let mut solutions = description.solve(&tosses(80).interrupt(flag.clone())).unwrap();
    assert_eq!(solutions.outcome().verdict, Verdict::Unknown);
    assert_eq!(solutions.by_ref().take(5).flatten().count(), 5);
    flag.store(true, Ordering::Relaxed);
    assert!(solutions.next().is_none());
    let outcome = solutions.outcome();
    assert_eq!(
        (outcome.solutions, outcome.complete, outcome.stopped),
        (5, false, Some(Stop::Interrupt))
    );
}

#[test]
fn a_faulty_request_fails_at_once() {
    let error = coin().solve(&Request::new("roll")).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::Request);
}
