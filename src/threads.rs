//! Threads with enough stack for the deepest tree.

use std::cell::Cell;

use crate::limits::STACK_BYTES;
use crate::{Error, Result};

/// What is known of a thread.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Unknown,
    /// It belongs to a pool that `in_new_pool` made.
    Pooled,
    /// It runs the command. It has a deep stack, as have the global pool's threads, and none of those waits for it.
    Command,
}

thread_local! {
    static ROLE: Cell<Role> = const { Cell::new(Role::Unknown) };
}

/// Runs `work` on a thread with `STACK_BYTES` of stack, whatever the caller's own has.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    // Another thread would also take the work out of its pool.
    if ROLE.get() == Role::Unknown { on_new_thread(work) } else { work() }
}

/// The same for the whole of a command, which also decides what rayon's global pool is like.
pub fn as_command<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let has_pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build_global().is_ok();
    on_deep_stack(|| {
        if has_pool && ROLE.get() == Role::Unknown {
            ROLE.set(Role::Command);
        }
        work()
    })
}

/// Runs `work` in a pool whose threads all have `STACK_BYTES` of stack.
pub fn in_deep_pool<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    match ROLE.get() {
        Role::Pooled => work(),
        Role::Command => rayon::scope(|_| work()),
        Role::Unknown => in_new_pool(|| (), work),
    }
}

/// The same in a new pool, with as many threads as the caller's own has. Each runs `on_start` first.
pub fn in_new_pool<T: Send>(
    on_start: impl Fn() + Send + Sync + 'static,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    // Asking outside a pool would start the global one, whose threads a forked process lacks. 0 is rayon's default.
    let threads = rayon::current_thread_index().map_or(0, |_| rayon::current_num_threads());
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES);
    let start = move |_| {
        ROLE.set(Role::Pooled);
        on_start();
    };
    let pool = builder.start_handler(start).build().map_err(no_thread)?;
    match rayon::current_thread_index() {
        // A rayon thread that waits for a pool starts its own pool's next job meanwhile, until its stack runs out.
        Some(_) => on_new_thread(|| pool.install(work)),
        None => pool.install(work),
    }
}

fn on_new_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        worker.map_err(no_thread)?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

fn no_thread(cause: impl std::fmt::Display) -> Error {
    Error::Tool(format!("cannot start a thread: {cause}"))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use rayon::prelude::*;

    use super::*;

    #[test]
    fn a_callers_thread_starts_no_other_job_while_it_waits() {
        let (callers, open) = (rayon::ThreadPoolBuilder::new().num_threads(1).build(), AtomicUsize::new(0));
        let call = |_| {
            assert_eq!(open.fetch_add(1, Ordering::Relaxed), 0);
            assert_eq!(in_deep_pool(|| Ok(rayon::current_num_threads())).unwrap(), 1);
            open.fetch_sub(1, Ordering::Relaxed);
        };
        callers.unwrap().install(|| (0..20).into_par_iter().with_max_len(1).for_each(call));
    }
}
