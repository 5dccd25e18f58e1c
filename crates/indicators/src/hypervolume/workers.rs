//! Threads, progress and cancellation.

use std::ops::ControlFlow;
use std::sync::{Mutex, PoisonError};

use crate::Error;

/// The user's progress callback.
pub(super) type Report<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);

/// Steps between reports. A step takes about a tenth of a microsecond.
const STEPS_PER_REPORT: usize = 1 << 16;

/// The progress callback asked to stop.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cancelled;

impl From<Cancelled> for Error {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Runs the independent jobs of one computation.
pub(super) struct Workers<'a> {
    #[cfg_attr(not(feature = "rayon"), expect(dead_code))]
    threads: usize,
    report: Option<Report<'a>>,
    /// The share of the work done. The lock also keeps reports one at a time and in order.
    done: Mutex<Result<f64, Cancelled>>,
}

impl<'a> Workers<'a> {
    pub(super) fn new(threads: usize, report: Option<Report<'a>>) -> Self {
        Self {
            threads,
            report,
            done: Mutex::new(Ok(0.0)),
        }
    }

    pub(super) fn progress(&self) -> Progress<'_> {
        Progress {
            workers: self.report.map(|_| self),
            ..Progress::silent()
        }
    }

    /// The results of jobs `0..count`, in that order. Each thread makes one `scratch` for its jobs.
    pub(super) fn map<S, R: Send>(
        &self,
        count: usize,
        scratch: impl Fn() -> S + Sync,
        job: impl Fn(usize, &mut S, &mut Progress) -> Result<R, Cancelled> + Sync,
    ) -> Result<Vec<R>, Cancelled> {
        let work = |indices: &mut dyn Iterator<Item = usize>| {
            let (mut scratch, mut progress) = (scratch(), self.progress());
            indices
                .map(|index| Ok((index, job(index, &mut scratch, &mut progress)?)))
                .collect::<Result<Vec<_>, _>>()
        };
        #[cfg(feature = "rayon")]
        let results = self.share_out(count, work)?;
        #[cfg(not(feature = "rayon"))]
        let results = work(&mut (0..count))?;
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    /// Lets each thread take the next job when it is free, since jobs differ widely in length.
    #[cfg(feature = "rayon")]
    fn share_out<R: Send>(
        &self,
        count: usize,
        work: impl Fn(&mut dyn Iterator<Item = usize>) -> Result<Vec<(usize, R)>, Cancelled> + Sync,
    ) -> Result<Vec<(usize, R)>, Cancelled> {
        use std::sync::atomic::{AtomicUsize, Ordering};

        if self.threads == 1 || count < 2 {
            return work(&mut (0..count));
        }
        let threads = match self.threads {
            0 => rayon::current_num_threads(),
            limit => rayon::current_num_threads().min(limit),
        };
        let next = AtomicUsize::new(0);
        let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&index| index < count);
        let mut parts = Vec::from_iter((0..threads.min(count)).map(|_| None));
        let work_on = |part: &mut Option<_>| *part = Some(work(&mut std::iter::from_fn(take)));
        // This thread takes a share, which saves waking it and one other.
        rayon::in_place_scope(|scope| {
            let (own, others) = parts.split_at_mut(1);
            for part in others {
                scope.spawn(|_| work_on(part));
            }
            work_on(&mut own[0]);
        });
        let mut results = Vec::with_capacity(count);
        for part in parts.into_iter().flatten() {
            results.extend(part?);
        }
        results.sort_by_key(|&(index, _)| index);
        Ok(results)
    }

    fn report(&self, share: f64) -> Result<(), Cancelled> {
        let mut done = self.done.lock().unwrap_or_else(PoisonError::into_inner);
        let total = ((*done)? + share).min(1.0);
        *done = match self.report.map(|report| report(total)) {
            Some(ControlFlow::Break(())) => Err(Cancelled),
            _ => Ok(total),
        };
        done.map(drop)
    }
}

/// One thread's work that has not been reported yet.
pub(super) struct Progress<'a> {
    workers: Option<&'a Workers<'a>>,
    share: f64,
    steps: usize,
}

impl Progress<'_> {
    /// Progress that nobody watches, and that is never cancelled.
    pub(super) fn silent() -> Self {
        Self {
            workers: None,
            share: 0.0,
            steps: 0,
        }
    }

    /// Records that `steps` have finished a `share` of the whole computation.
    #[inline]
    pub(super) fn advance(&mut self, share: f64, steps: usize) -> Result<(), Cancelled> {
        let Some(workers) = self.workers else {
            return Ok(());
        };
        self.share += share;
        self.steps += steps;
        if self.steps < STEPS_PER_REPORT {
            return Ok(());
        }
        self.steps = 0;
        workers.report(std::mem::take(&mut self.share))
    }
}
