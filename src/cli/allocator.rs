//! Ends the run with a report when the system refuses memory, as it does under `ulimit -v`.
//!
//! Rust aborts the process when an allocation fails, and nothing can catch that. So this allocator
//! never returns the failure. It gives up a reserve, which leaves room to write the report, and
//! parks the thread. The watchdog then reports what is known, and ends the process.

use super::fault::Status;
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

/// The reserve is never written to, so it takes addresses but no memory.
const RESERVE_BYTES: usize = 8 << 20;

/// If the watchdog has not ended the process by then, it waits for a lock that we hold.
const PATIENCE: Duration = Duration::from_secs(3);

static RESERVE: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// What a thread does instead when it gets no memory, in a process that is not ours to end.
pub static ON_FAILURE: OnceLock<fn()> = OnceLock::new();

thread_local! {
    /// Whether this thread is the watchdog, which must not wait for itself.
    static IS_WATCHDOG: Cell<bool> = const { Cell::new(false) };
}

/// The system's allocator, for the binary and for Python's module. It is no part of the library's interface.
pub struct Allocator;

/// glibc gives each thread a heap of its own, which takes 64 MB of addresses however little it
/// holds. Under `ulimit -v` those would be lacking elsewhere, so all threads then share one heap.
pub fn spare_addresses() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        use std::ffi::c_int;
        const M_ARENA_MAX: c_int = -8;
        // SAFETY: This is the signature in glibc, and the function takes any two numbers.
        unsafe extern "C" {
            safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        }
        if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
            mallopt(M_ARENA_MAX, 1);
        }
    }
}

/// The watchdog calls this once, in its own thread.
pub fn watch() {
    IS_WATCHDOG.set(true);
    let reserve = Vec::with_capacity(RESERVE_BYTES);
    if let Ok(mut held) = RESERVE.lock() {
        *held = reserve;
    }
}

pub fn has_failed() -> bool {
    HAS_FAILED.load(Ordering::Relaxed)
}

#[inline]
fn insist(allocate: impl Fn() -> *mut u8) -> *mut u8 {
    let block = allocate();
    if block.is_null() { run_short(&allocate) } else { block }
}

/// Nothing here may allocate, and in a command only the watchdog returns from it.
#[cold]
fn run_short(allocate: &dyn Fn() -> *mut u8) -> *mut u8 {
    if let Some(handle) = ON_FAILURE.get() {
        handle();
        return allocate();
    }
    RESERVE.lock().iter_mut().for_each(|held| **held = Vec::new());
    HAS_FAILED.store(true, Ordering::Relaxed);
    if !IS_WATCHDOG.get() {
        std::thread::sleep(PATIENCE);
    } else if let Some(block) = std::ptr::NonNull::new(allocate()) {
        return block.as_ptr();
    }
    let _ =
        std::io::stderr().write_all(b"Error: memory ran out\nERROR: the run failed with 1 error\n");
    std::process::exit(Status::Limit as i32)
}

// SAFETY: Each method passes its arguments to `System` unchanged, and returns a block from there. A
// call that has failed has changed nothing, so it may be made again. No method unwinds.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        insist(|| unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        insist(|| unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        insist(|| unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
