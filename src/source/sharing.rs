//! Choosing the parts of a huge graph that output defines once and then names.

use crate::base::budget::Budget;
use crate::base::hash::Set;
use crate::base::limits::Limit;
use std::collections::BTreeMap;

/// A repeated part with fewer nodes is clearer in place than under a name.
pub(crate) const SMALLEST_NAMED: u32 = 8;

/// The parts that would be written more than once and that `may_name`, each after its own parts,
/// and the number of nodes that are then written. `children` lists a node's children, which have
/// smaller ids, and how often the node's text has each.
pub(crate) fn repeated_parts<Id: Copy + Ord>(
    root: Id,
    budget: &Budget,
    may_name: impl Fn(Id) -> bool,
    mut children: impl FnMut(Id, &mut Vec<(Id, u64)>),
) -> Result<(Vec<Id>, u64), Limit> {
    let (mut named, mut nodes, mut below) = (Vec::new(), 0u64, Vec::new());
    // The highest id comes first, so a node's count is complete when its turn comes.
    let mut written = BTreeMap::from([(root, 1u64)]);
    while let Some((node, mut times)) = written.pop_last() {
        nodes = nodes.saturating_add(times);
        if times > 1 && may_name(node) {
            named.push(node);
            times = 1;
        }
        children(node, &mut below);
        budget.spend(1 + below.len())?;
        for (child, copies) in below.drain(..) {
            let count = written.entry(child).or_default();
            *count = count.saturating_add(times.saturating_mul(copies));
        }
    }
    named.reverse();
    Ok((named, nodes))
}

/// Hands out distinct names for definitions.
#[derive(Default)]
pub(crate) struct DefinitionNames {
    taken: Set<String>,
    count: usize,
}

impl DefinitionNames {
    pub(crate) fn avoid(&mut self, name: &str) {
        self.taken.insert(name.to_owned());
    }

    /// The wanted name if it is still free, and otherwise `stem` with a number.
    pub(crate) fn fresh(&mut self, wanted: Option<&str>, stem: &str) -> String {
        let mut name = wanted.map(str::to_owned);
        loop {
            if let Some(name) = name.filter(|name| self.taken.insert(name.clone())) {
                return name;
            }
            self.count += 1;
            name = Some(format!("{stem}{}", self.count));
        }
    }
}
