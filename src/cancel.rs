//! Stops work from another thread.
//!
//! The work gets threads of its own, and each knows its `Cancel`. So no function has to pass one on.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::threads::in_new_pool;
use crate::{Error, Result};

thread_local! {
    static WATCHED: RefCell<Watch> = RefCell::default();
}

/// A switch that stops any call of this library from another thread. Its clones are the same switch.
///
/// ```
/// # use keepsat::{Cancel, Document, Error};
/// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
/// let cancel = Cancel::new();
/// let switch = cancel.clone();
/// std::thread::spawn(move || switch.cancel()).join().unwrap();
/// let result = cancel.run(|| keepsat::solve(&galley, &Default::default()));
/// assert!(matches!(result, Err(Error::Cancelled)));
/// # Ok::<(), keepsat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is not thrown yet.
    ///
    /// ```
    /// # use keepsat::Cancel;
    /// assert!(!Cancel::new().is_cancelled());
    /// ```
    pub fn new() -> Self {
        Self::default()
    }

    /// Throws the switch, for good.
    ///
    /// ```
    /// # use keepsat::Cancel;
    /// let cancel = Cancel::new();
    /// cancel.cancel();
    /// assert!(cancel.run(|| Ok(())).is_err());
    /// ```
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been thrown.
    ///
    /// ```
    /// # use keepsat::Cancel;
    /// let cancel = Cancel::new();
    /// cancel.clone().cancel();
    /// assert!(cancel.is_cancelled());
    /// ```
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Runs `work` on threads of its own, and waits for it.
    ///
    /// Once the switch is thrown, searches stop, formatters and other programs are killed, and the result is
    /// [`Error::Cancelled`]. Reading, typesetting and a single linear program run to their end first.
    ///
    /// ```
    /// # use keepsat::{Cancel, Document};
    /// let galley = Document::open("corpus/four-lines.json", &Default::default())?.typeset()?;
    /// assert_eq!(Cancel::new().run(|| keepsat::solve(&galley, &Default::default()))?.pages, 2);
    /// # Ok::<(), keepsat::Error>(())
    /// ```
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        let mut watch = Watch::current();
        watch.0.push(self.clone());
        let inherit = move || WATCHED.set(watch.clone());
        in_new_pool(inherit, || {
            check()?;
            let result = work();
            check().and(result)
        })
    }
}

/// The switches that some work runs under, outermost first.
#[derive(Clone, Debug, Default)]
pub struct Watch(Vec<Cancel>);

impl Watch {
    /// This thread's, for a thread that `Cancel::run` did not start.
    pub fn current() -> Self {
        WATCHED.with_borrow(Self::clone)
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.iter().any(Cancel::is_cancelled)
    }
}

/// Whether this thread's work can be cancelled at all.
pub fn is_possible() -> bool {
    WATCHED.with_borrow(|watch| !watch.0.is_empty())
}

/// Fails if this thread's work is cancelled.
pub fn check() -> Result<()> {
    if WATCHED.with_borrow(Watch::is_cancelled) { Err(Error::Cancelled) } else { Ok(()) }
}
