//! The first nodes of a Lévy-Longo tree, as the flags told them, and the term that they make.

use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::names::next_id;
use crate::machine::{Fresh, Numbering};
use crate::term::{Free, TermId, TermNode, Terms};

/// The marks for a part that is not known, and for one that provably has no weak head normal form.
/// No reader takes them for a name.
const UNKNOWN: &str = "?";
const BOTTOM: &str = "⊥";

/// How many abstractions, and how many nodes, are above a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    lambdas: u32,
    depth: u32,
}

impl Place {
    pub(super) fn body(self) -> Self {
        Place { lambdas: self.lambdas + 1, ..self.argument() }
    }

    pub(super) fn argument(self) -> Self {
        Place { depth: self.depth + 1, ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Head {
    Lambda,
    Bound { index: u32, arguments: u32 },
    Free { number: u32, arguments: u32 },
}

impl Head {
    fn children(self) -> usize {
        match self {
            Head::Lambda => 1,
            Head::Bound { arguments, .. } | Head::Free { arguments, .. } => arguments as usize,
        }
    }
}

/// In λμ each node is evaluated on a fresh name `a`, and ends on some name `b`: it is `μa.[b] …`.
#[derive(Clone, Copy)]
struct Jump {
    /// The node's depth, which tells `a`.
    depth: u32,
    target: u32,
}

pub(super) struct Tree {
    numbering: Numbering,
    /// Each node before its children, and those from the left.
    heads: Vec<Head>,
    /// In λμ, one for each node.
    jumps: Vec<Jump>,
    is_next_bottom: bool,
}

impl Tree {
    pub(super) fn new(numbering: Numbering) -> Self {
        Tree { numbering, heads: Vec::new(), jumps: Vec::new(), is_next_bottom: false }
    }

    pub(super) fn fresh(&self) -> Fresh {
        self.numbering.fresh()
    }

    pub(super) fn variable(&self, place: Place, number: u32, arguments: usize) -> Head {
        let arguments = next_id(arguments);
        match number.checked_sub(self.fresh().variable) {
            Some(level) => Head::Bound { index: place.lambdas - 1 - level, arguments },
            None => Head::Free { number, arguments },
        }
    }

    pub(super) fn push(&mut self, place: Place, head: Head, name: Option<u32>) {
        self.heads.push(head);
        self.jumps.extend(name.map(|target| Jump { depth: place.depth, target }));
    }

    /// Records that the next node diverges.
    pub(super) fn end_at_bottom(&mut self) {
        self.is_next_bottom = true;
    }

    /// The term of at most so many nodes, with the free variables `?` and `⊥` for what is missing.
    pub(super) fn build(
        &self,
        terms: &mut Terms,
        nodes: usize,
        budget: &Budget,
    ) -> Result<TermId, Limit> {
        let heads = &self.heads[..nodes.min(self.heads.len())];
        let stacks = self.stacks(&self.jumps[..nodes.min(self.jumps.len())], budget)?;
        let missing = 1 + heads.iter().map(|head| head.children()).sum::<usize>() - heads.len();
        let is_bottom = self.is_next_bottom && heads.len() == self.heads.len();
        // The terms that wait for their parent, the leftmost last.
        let mut built = Vec::with_capacity(missing);
        for left in (0..missing).rev() {
            budget.tick()?;
            let mark = terms.symbol(if left == 0 && is_bottom { BOTTOM } else { UNKNOWN });
            built.push(terms.add(TermNode::Free(Free::Named(mark))));
        }
        for (node, &head) in heads.iter().enumerate().rev() {
            budget.spend(1 + head.children())?;
            let first = built.len() - head.children();
            let mut term = terms.add(match head {
                Head::Lambda => TermNode::Lam(built[first]),
                Head::Bound { index, .. } => TermNode::Var(index),
                Head::Free { number, .. } => {
                    TermNode::Free(self.numbering.variables()[number as usize])
                }
            });
            if !matches!(head, Head::Lambda) {
                term = built[first..].iter().rev().fold(term, |f, &s| terms.app(f, s));
            }
            if let Some(&Some(stack)) = stacks.get(node) {
                let stack = terms.add(stack);
                term = terms.add(TermNode::Mu(stack, term));
            }
            built.truncate(first);
            built.push(term);
        }
        Ok(built[0])
    }

    /// For each node, the `b` of its `μa.[b]`. It has none if `b` is `a`, and `a` is used no more.
    fn stacks(&self, jumps: &[Jump], budget: &Budget) -> Result<Vec<Option<TermNode>>, Limit> {
        let level = |jump: &Jump| jump.target.checked_sub(self.fresh().name).map(|l| l as usize);
        let (mut has_mu, mut path) = (vec![false; jumps.len()], Vec::new());
        for (node, jump) in jumps.iter().enumerate() {
            budget.tick()?;
            path.truncate(jump.depth as usize);
            if level(jump) != Some(path.len()) {
                has_mu[node] = true;
                level(jump).inspect(|&level| has_mu[path[level]] = true);
            }
            path.push(node);
        }
        // For each node on the path, the number of `μ`s down to it.
        let (mut stacks, mut counts) = (Vec::with_capacity(jumps.len()), Vec::new());
        for (jump, has_mu) in jumps.iter().zip(has_mu) {
            budget.tick()?;
            counts.truncate(jump.depth as usize);
            let count = counts.last().unwrap_or(&0) + u32::from(has_mu);
            counts.push(count);
            stacks.push(has_mu.then(|| match level(jump) {
                Some(level) => TermNode::Name(count - counts[level]),
                None => TermNode::FreeName(self.numbering.names()[jump.target as usize]),
            }));
        }
        Ok(stacks)
    }
}
