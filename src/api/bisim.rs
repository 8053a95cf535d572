//! Comparing two processes.

use crate::Process;
use crate::analysis::bisim::{self, Attempts, Finding, Grounds, Play, Progress, Round};
use crate::analysis::verdict::{Side, Verdict};
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::process::ProcId;
use std::fmt;

/// How to compare processes. The default is strongly: each Tau is answered by one Tau, and each
/// barb at once.
#[derive(Clone, Copy, Debug, Default)]
pub struct BisimOptions {
    is_weak: bool,
}

impl BisimOptions {
    /// Lets any number of Taus answer a Tau, or come before a barb.
    #[must_use]
    pub fn with_weak(self, is_weak: bool) -> Self {
        Self { is_weak }
    }
}

/// What is known of whether two processes are barbed equivalent.
///
/// ```
/// use hocore::{BisimOptions, Limits, Process, Verdict};
///
/// let slow: Process = "hide c; c<> | c.a<>".parse()?;
/// let fast: Process = "a<>".parse()?;
/// let (strong, limits) = (BisimOptions::default(), Limits::default());
/// assert_eq!(slow.compare(&fast, &strong, &limits).verdict(), Verdict::Different);
/// assert_eq!(slow.compare(&fast, &strong.with_weak(true), &limits).verdict(), Verdict::Equivalent);
/// # Ok::<(), hocore::ReadError>(())
/// ```
#[derive(Clone)]
pub struct Bisimilarity {
    /// The left process, with the hidden names of both, in the store that the finding refers to.
    pub(crate) left: Process,
    pub(crate) finding: Finding,
}

/// What tells two processes apart.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Distinction {
    /// In a strong comparison with nothing hidden, an input or an output of one side. No transition
    /// of the other has a bisimilar label and a bisimilar result.
    #[non_exhaustive]
    Move {
        /// The side that moves.
        side: Side,
        /// `a!` for an output on `a`, or `a?` for an input.
        barb: String,
        /// What is sent or received.
        payload: Box<Process>,
        /// What the side becomes.
        result: Box<Process>,
        /// How many transitions of the other side have that barb.
        replies: usize,
    },
    /// A play of the barbed game. Every reply loses, and these hold out longest.
    #[non_exhaustive]
    Play {
        /// The rounds, in order.
        rounds: Vec<PlayRound>,
        /// The side that at the end has something that the other has not.
        side: Side,
        /// That barb, or `None` if it is a Tau.
        barb: Option<String>,
    },
}

/// A round of the barbed game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlayRound {
    /// What joins both sides at the start of the round, if anything.
    pub observer: Option<Process>,
    /// The side that then takes Taus for the other to answer, if either does.
    pub mover: Option<Side>,
    /// The left state after the round.
    pub left: Process,
    /// The right state after the round.
    pub right: Process,
}

impl Process {
    /// Compares two processes for barbed equivalence, hiding what either of them hides.
    ///
    /// A strong comparison with nothing hidden is decided. Any other is a search that ends by
    /// itself; the limit on steps bounds its work, and is 20 million unless it is given.
    pub fn compare(
        &self,
        other: &Process,
        options: &BisimOptions,
        limits: &Limits,
    ) -> Bisimilarity {
        self.clone().into_bisimilarity(other, options, limits)
    }

    /// [`Process::compare`], without a copy of the store.
    pub(crate) fn into_bisimilarity(
        mut self,
        other: &Process,
        options: &BisimOptions,
        limits: &Limits,
    ) -> Bisimilarity {
        self.hide(other.hidden());
        let budget = Budget::new(limits);
        let finding = self.store.import(&other.store, other.root, &budget).and_then(|right| {
            let steps = limits.steps.as_ref().map(|steps| steps.saturating_u64());
            let (sides, is_weak) = ([self.root, right], options.is_weak);
            bisim::compare(&mut self.store, sides, &self.hidden, is_weak, steps, &budget)
        });
        let ended =
            |limit| Finding::Unknown(Attempts { limit: Some(limit), ..Attempts::default() });
        Bisimilarity { left: self, finding: finding.unwrap_or_else(ended) }
    }
}

impl Bisimilarity {
    /// The answer.
    pub fn verdict(&self) -> Verdict {
        match self.finding {
            Finding::Equivalent(_) => Verdict::Equivalent,
            Finding::Move(_) | Finding::Play(_) => Verdict::Different,
            Finding::Unknown(_) => Verdict::Unknown,
        }
    }

    /// The limit that left the verdict unknown. There is none if nothing was left to try.
    pub fn limit(&self) -> Option<Limit> {
        if let Finding::Unknown(attempts) = self.finding { attempts.limit } else { None }
    }

    /// The grounds of the verdict in words, or what was tried if it is unknown.
    pub fn reason(&self) -> String {
        match &self.finding {
            Finding::Equivalent(Grounds::NormalForms) => "their normal forms are equal".into(),
            Finding::Equivalent(Grounds::Garbage) => {
                "their normal forms are equal, but for hidden prefixes that never fire".into()
            }
            Finding::Equivalent(Grounds::Relation { pairs: 0 }) => {
                "steps that no observer can see or prevent make them equal".into()
            }
            Finding::Equivalent(Grounds::Relation { pairs }) => format!(
                "a bisimulation holds against every observer (pairs of states checked: {pairs})"
            ),
            Finding::Move(_) => "one has a move that the other cannot match".into(),
            Finding::Play(_) => "an observer tells them apart".into(),
            Finding::Unknown(attempts) => self.tried(attempts),
        }
    }

    /// What tells the processes apart, if they are different. Its processes may not fit in memory.
    pub fn witness(&self) -> Result<Option<Distinction>, Limit> {
        let (store, own) = (&self.left.store, |process| self.left.sibling(process));
        Ok(match &self.finding {
            Finding::Equivalent(_) | Finding::Unknown(_) => None,
            Finding::Move(found) => Some(Distinction::Move {
                side: found.side,
                barb: found.barb.text(store),
                payload: own(found.payload)?.into(),
                result: own(found.result)?.into(),
                replies: found.replies,
            }),
            Finding::Play(strategy) => {
                let Play { rounds, side, barb } = strategy.play();
                let round = |Round { observer, mover, sides: [left, right], .. }| {
                    let observer = (observer != ProcId::NIL).then(|| own(observer)).transpose()?;
                    Ok(PlayRound { observer, mover, left: own(left)?, right: own(right)? })
                };
                let rounds = rounds.into_iter().map(round).collect::<Result<_, Limit>>()?;
                Some(Distinction::Play { rounds, side, barb: barb.map(|barb| barb.text(store)) })
            }
        })
    }

    fn tried(&self, attempts: &Attempts) -> String {
        let Attempts { refutation, proof, leak, limit } = *attempts;
        if refutation.pairs + proof.pairs == 0 {
            return "a limit came before any states were compared".into();
        }
        let ending = |Progress { pairs, is_exhausted }| {
            let ending = if is_exhausted { "failed" } else { "was cut short" };
            format!("{ending} (pairs of states checked: {pairs})")
        };
        let leak = leak.map_or(String::new(), |chan| {
            let chan = self.left.store.chan_name(chan);
            format!("; a message on {chan} gives observers code with a hidden name")
        });
        let end = if limit.is_none() { "; higher limits would not help" } else { "" };
        format!(
            "the search for an observer that tells them apart {}, and that for a bisimulation {}{leak}{end}",
            ending(refutation),
            ending(proof)
        )
    }
}

impl fmt::Debug for Bisimilarity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bisimilarity({}: {})", self.verdict(), self.reason())
    }
}
