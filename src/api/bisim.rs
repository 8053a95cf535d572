//! Comparing two processes.

use super::process::Process;
use crate::analysis::bisim::{self, Attempts, Finding, Grounds, Progress, Round};
use crate::analysis::verdict::{Side, Verdict};
use crate::base::budget::Budget;
use crate::base::limits::{Limit, Limits};
use crate::process::ProcId;

/// Whether an observer can count Taus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Strength {
    /// Each Tau is answered by one Tau, and each barb at once.
    #[default]
    Strong,
    /// Any number of Taus may answer a Tau, or come before a barb.
    Weak,
}

/// What is known of whether two processes are barbed equivalent.
///
/// ```
/// use hocore::{Limits, Process, Strength, Verdict};
///
/// let slow: Process = "hide c; c<> | c.a<>".parse()?;
/// let fast: Process = "a<>".parse()?;
/// let verdict = |strength| slow.clone().compare(&fast, strength, &Limits::default()).verdict();
/// assert_eq!(verdict(Strength::Strong), Verdict::Different);
/// assert_eq!(verdict(Strength::Weak), Verdict::Equivalent);
/// # Ok::<(), hocore::ReadError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Bisimilarity {
    /// The left process, with the hidden names of both, in the store that the finding refers to.
    pub(crate) left: Process,
    pub(crate) finding: Finding,
}

/// What tells two processes apart.
#[derive(Clone, Debug)]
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
#[derive(Clone, Debug)]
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
    pub fn compare(mut self, other: &Process, strength: Strength, limits: &Limits) -> Bisimilarity {
        self.hide(other.hidden());
        let budget = Budget::new(limits);
        let finding = self.store.import(&other.store, other.root, &budget).and_then(|right| {
            let steps = limits.steps.as_ref().map(|steps| steps.saturating_u64());
            let is_weak = strength == Strength::Weak;
            bisim::compare(
                &mut self.store,
                [self.root, right],
                &self.hidden,
                is_weak,
                steps,
                &budget,
            )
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
    pub fn distinction(&self) -> Option<Result<Distinction, Limit>> {
        let (store, own) = (&self.left.store, |process| self.left.sibling(process));
        match &self.finding {
            Finding::Equivalent(_) | Finding::Unknown(_) => None,
            Finding::Move(found) => Some(own(found.payload).and_then(|payload| {
                let (side, barb, result) = (found.side, found.barb.text(store), own(found.result)?);
                Ok(Distinction::Move { side, barb, payload: payload.into(), result: result.into() })
            })),
            Finding::Play(strategy) => {
                let play = strategy.play();
                let round = |&Round { observer, mover, sides: [left, right], .. }| {
                    let observer = (observer != ProcId::NIL).then(|| own(observer)).transpose()?;
                    Ok(PlayRound { observer, mover, left: own(left)?, right: own(right)? })
                };
                let rounds = play.rounds.iter().map(round).collect::<Result<_, Limit>>();
                let (side, barb) = (play.side, play.barb.map(|barb| barb.text(store)));
                Some(rounds.map(|rounds| Distinction::Play { rounds, side, barb }))
            }
        }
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
