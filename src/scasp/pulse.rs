//! Lets the pure functions of the search notice that its budget is spent.
//!
//! One step of the search can take exponential time: a term may share its parts, and eliminating
//! variables multiplies constraints. The loops that do such work ask `is_spent`, and then return at
//! once with any result. The search asks `check` after each step, so it never uses such a result.

use crate::base::budget::{Budget, Stop};
use std::cell::{Cell, RefCell};

/// The clock is read once in this many calls of `is_spent`.
const CALLS_PER_POLL: u32 = 4096;

thread_local! {
    static BUDGET: RefCell<Option<Budget>> = const { RefCell::new(None) };
    static CALLS: Cell<u32> = const { Cell::new(0) };
    static STOP: Cell<Option<Stop>> = const { Cell::new(None) };
}

/// Runs `work` under the budget. Outside this function no budget is ever spent.
pub fn within<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
    BUDGET.set(Some(budget.clone()));
    STOP.set(None);
    let result = work();
    BUDGET.set(None);
    STOP.set(None);
    result
}

/// A loop whose rounds are short calls this.
#[inline]
pub fn is_spent() -> bool {
    CALLS.set(CALLS.get().wrapping_add(1));
    if CALLS.get().is_multiple_of(CALLS_PER_POLL) { is_spent_now() } else { STOP.get().is_some() }
}

/// A loop whose rounds are long calls this.
#[cold]
pub fn is_spent_now() -> bool {
    STOP.set(STOP.get().or_else(|| BUDGET.with_borrow(|it| it.as_ref()?.check().err())));
    STOP.get().is_some()
}

/// Fails if some loop has been cut short.
pub fn check() -> Result<(), Stop> {
    STOP.get().map_or(Ok(()), Err)
}
