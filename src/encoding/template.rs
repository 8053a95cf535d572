//! Definitions as templates. Unlike expanding, filling one shifts nothing: the arguments come with
//! the indices that are right where they land, so the `x` of `Lam` can bind in them.
//!
//! The recursion here is only as deep as the texts are.

use super::scope::{Scope, Scopes, Sort};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::limits::Limit;
use crate::process::{Definitions, Node, Part, ProcId, Store};
use smallvec::SmallVec;

const MOST_PARAMETERS: usize = 8;

pub(super) struct Templates(Map<String, Template>);

impl Templates {
    pub(super) fn new(
        definitions: &Definitions,
        store: &mut Store,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut templates = Map::default();
        for name in definitions.names() {
            let arity = definitions.arity(name).unwrap_or(0);
            let parameters: Vec<ProcId> = (0..arity as u32).map(|i| store.var(i)).collect();
            let pattern = definitions.expand(store, name, &parameters, budget)?;
            templates.insert(name.to_owned(), Template::new(store, name, pattern, arity));
        }
        templates.values_mut().for_each(|template| template.built_in = store.len());
        Ok(Templates(templates))
    }

    pub(super) fn get(&self, name: &str) -> &Template {
        &self.0[name]
    }

    pub(super) fn find(&self, name: &str) -> Option<&Template> {
        self.0.get(name)
    }
}

/// The input of a template that stands for a `λ` or a `μ`.
#[derive(Clone, Copy)]
struct Binder {
    input: ProcId,
    sort: Sort,
    /// The number of inputs around its body.
    depth: u32,
}

pub(super) struct Template {
    /// Its loose index `i` is parameter `i`.
    pattern: ProcId,
    pub(super) arity: usize,
    /// The number of inputs around each parameter. One that occurs twice takes closed arguments.
    depths: [u32; MOST_PARAMETERS],
    binder: Option<Binder>,
    /// The size of the store once the texts were read.
    built_in: usize,
}

/// What made a process of a template.
#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) arguments: [ProcId; MOST_PARAMETERS],
    /// The input that stands for the binder.
    pub(super) binder: Option<ProcId>,
}

impl Template {
    fn new(store: &Store, name: &str, pattern: ProcId, arity: usize) -> Self {
        // The binder is the innermost input on one of these channels around the first parameter.
        let (sort, channels): (Sort, &[&str]) = match name {
            "Lam" | "Result" => (Sort::Variable, &["hd", "v"]),
            "Mu" => (Sort::Name, &["c"]),
            _ => (Sort::Variable, &[]),
        };
        let mut template =
            Template { pattern, arity, depths: [0; MOST_PARAMETERS], binder: None, built_in: 0 };
        let mut pending = vec![(pattern, 0, None)];
        while let Some((process, depth, binder)) = pending.pop() {
            match store.node(process) {
                _ if store.loose(process) <= depth => {}
                Node::Var(index) => {
                    template.depths[(index - depth) as usize] = depth;
                    template.binder = if index == depth { binder } else { template.binder };
                }
                Node::In(chan, body) => {
                    let binds = channels.contains(&store.chan_name(chan));
                    let this = Binder { input: process, sort, depth: depth + 1 };
                    pending.push((body, depth + 1, if binds { Some(this) } else { binder }));
                }
                Node::Out(_, payload) => pending.push((payload, depth, binder)),
                Node::Par(parts) => {
                    pending.extend(parts.iter().map(|part| (part.0, depth, binder)))
                }
            }
        }
        template
    }

    /// The scope of a parameter, when the template stands in `scope`.
    pub(super) fn scope_of(&self, parameter: usize, scope: Scope, scopes: &mut Scopes) -> Scope {
        let bound =
            self.binder.map_or(scope, |binder| scopes.bind(scope, binder.sort, binder.depth));
        bound.deeper(self.depths[parameter])
    }

    /// The process, with `name` suggested for the variable of its binder.
    pub(super) fn fill(
        &self,
        store: &mut Store,
        arguments: &[ProcId],
        name: Option<&str>,
    ) -> Result<ProcId, Limit> {
        self.fill_part(store, self.pattern, 0, arguments, name)
    }

    fn fill_part(
        &self,
        store: &mut Store,
        pattern: ProcId,
        depth: u32,
        arguments: &[ProcId],
        name: Option<&str>,
    ) -> Result<ProcId, Limit> {
        Ok(match store.node(pattern) {
            _ if store.loose(pattern) <= depth => pattern,
            Node::Var(index) => arguments[(index - depth) as usize],
            Node::In(chan, body) => {
                let body = self.fill_part(store, body, depth + 1, arguments, name)?;
                if let Some(name) = name.filter(|_| self.binds_at(pattern)) {
                    let input = store.input(chan, body);
                    // `hd(x).T` in a text is also the `λy. x` of a term, whose name matters more.
                    if input.index() < self.built_in {
                        store.forget_binder_name(input);
                    }
                    store.name_binder(input, name);
                    return Ok(input);
                }
                store.input_like(pattern, chan, body)
            }
            Node::Out(chan, payload) => {
                let payload = self.fill_part(store, payload, depth, arguments, name)?;
                store.output(chan, payload)
            }
            Node::Par(parts) => {
                let mut parts = SmallVec::<[Part; 8]>::from_slice(parts);
                for part in &mut parts {
                    part.0 = self.fill_part(store, part.0, depth, arguments, name)?;
                }
                store.multiset(parts)?
            }
        })
    }

    /// The arguments that fill the template to `process`. Each parameter must occur once, and at
    /// most one in each parallel composition: it takes the components that are left over.
    pub(super) fn matches(&self, store: &mut Store, process: ProcId) -> Option<Match> {
        let mut found = Match { arguments: [ProcId::NIL; MOST_PARAMETERS], binder: None };
        self.match_part(store, self.pattern, process, 0, &mut found).then_some(found)
    }

    fn match_part(
        &self,
        store: &mut Store,
        pattern: ProcId,
        process: ProcId,
        depth: u32,
        found: &mut Match,
    ) -> bool {
        match (store.node(pattern), store.node(process)) {
            _ if store.loose(pattern) <= depth => pattern == process,
            (Node::Var(index), _) => {
                found.arguments[(index - depth) as usize] = process;
                true
            }
            (Node::In(wanted, pattern_body), Node::In(chan, body)) if wanted == chan => {
                if self.binds_at(pattern) {
                    found.binder = Some(process);
                }
                self.match_part(store, pattern_body, body, depth + 1, found)
            }
            (Node::Out(wanted, pattern), Node::Out(chan, payload)) if wanted == chan => {
                self.match_part(store, pattern, payload, depth, found)
            }
            (Node::Par(patterns), Node::Par(parts)) => {
                let patterns = SmallVec::<[Part; 8]>::from_slice(patterns);
                let mut left = SmallVec::<[Part; 8]>::from_slice(parts);
                let mut parameter = None;
                for (pattern, copies) in patterns {
                    if matches!(store.node(pattern), Node::Var(index) if index >= depth) {
                        parameter = Some(pattern);
                        continue;
                    }
                    let fits = |part: &&mut Part| {
                        part.1 >= copies && self.match_part(store, pattern, part.0, depth, found)
                    };
                    let Some(part) = left.iter_mut().find(fits) else { return false };
                    part.1 -= copies;
                }
                match parameter {
                    Some(parameter) => store
                        .multiset(left)
                        .is_ok_and(|rest| self.match_part(store, parameter, rest, depth, found)),
                    None => left.iter().all(|part| part.1 == 0),
                }
            }
            _ => false,
        }
    }

    fn binds_at(&self, pattern: ProcId) -> bool {
        self.binder.is_some_and(|binder| binder.input == pattern)
    }
}
