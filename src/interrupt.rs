//! What must be undone on Ctrl-C, which ends the process without unwinding.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

type Undo = Box<dyn FnOnce() + Send>;

static PENDING: Mutex<BTreeMap<u64, Undo>> = Mutex::new(BTreeMap::new());
static NEXT_KEY: AtomicU64 = AtomicU64::new(0);

/// While this lives, an interrupt runs its action.
#[must_use]
pub struct Guard(u64);

/// Makes something that an interrupt must undo, such as a temporary file or a child process.
/// No interrupt can fall between making it and registering the action that `undo` gives for it.
pub fn undoable<T, Action: FnOnce() + Send + 'static>(
    make: impl FnOnce() -> std::io::Result<T>,
    undo: impl FnOnce(&T) -> Action,
) -> std::io::Result<(T, Guard)> {
    let mut pending = pending();
    let made = make()?;
    let key = NEXT_KEY.fetch_add(1, Ordering::Relaxed);
    pending.insert(key, Box::new(undo(&made)));
    Ok((made, Guard(key)))
}

/// Runs every registered action, newest first. The process must exit next.
pub fn clean_up() {
    let mut pending = pending();
    while let Some((_, undo)) = pending.pop_last() {
        undo();
    }
    // Staying locked stops other threads at their next guard, before they start anything new.
    std::mem::forget(pending);
}

impl Drop for Guard {
    fn drop(&mut self) {
        pending().remove(&self.0);
    }
}

fn pending() -> MutexGuard<'static, BTreeMap<u64, Undo>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}
