//! From configurations and terms to processes, in time linear in what is not yet encoded.

use super::Encoding;
use super::layout::{Call, Datum, Layout, Shape};
use super::scope::{Scope, Sort};
use crate::base::budget::Budget;
use crate::base::limits::Limit;
use crate::base::walk::walk_with;
use crate::machine::{self, Config, Fresh, Machine};
use crate::process::{ProcId, Store};
use crate::term::{TermId, Terms};

impl Encoding {
    /// The process that starts the machine on an admitted term.
    pub(crate) fn start(
        &mut self,
        store: &mut Store,
        terms: &mut Terms,
        term: TermId,
        fresh: Fresh,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        // New machines of one kind agree on the lists in a first configuration.
        let machine = machine::new(self.spec);
        let config = machine.start(terms, term, fresh);
        self.encode(store, terms, &*machine, config, budget)
    }

    /// The process for a closed term alone.
    pub(crate) fn term(
        &mut self,
        store: &mut Store,
        terms: &Terms,
        term: TermId,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let machine = machine::new(self.spec);
        self.datum(store, &Layout { machine: &*machine, terms }, Datum::Term(term), budget)
    }

    /// The process for a configuration of `machine`.
    pub(crate) fn encode(
        &mut self,
        store: &mut Store,
        terms: &Terms,
        machine: &dyn Machine,
        config: Config,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let layout = Layout { machine, terms };
        let mut parts = Vec::new();
        for Call { name, mut arguments } in layout.config(config) {
            arguments.truncate(self.templates.get(name).arity);
            let encoded =
                arguments.into_iter().map(|datum| self.datum(store, &layout, datum, budget));
            let arguments = encoded.collect::<Result<Vec<_>, _>>()?;
            parts.push(self.templates.get(name).fill(store, &arguments, None)?);
        }
        store.par(parts)
    }

    fn datum(
        &mut self,
        store: &mut Store,
        layout: &Layout,
        datum: Datum,
        budget: &Budget,
    ) -> Result<ProcId, Limit> {
        let Encoding { spec, templates, scopes, encoded, .. } = self;
        let terms = layout.terms;
        // All else is encoded alike wherever it stands, and so only once.
        let is_open = |datum| match datum {
            Datum::Term(term) | Datum::Value(term) | Datum::Stack(term) => {
                !spec.has_environments() && terms.loose(term).max(terms.loose_names(term)) > 0
            }
            _ => false,
        };
        walk_with(encoded, (datum, Scope::default()), budget, |(datum, scope), done| {
            Ok(match layout.shape(datum) {
                Shape::Variable(index) => {
                    store.var(scopes.process_index(scope, Sort::Variable, index))
                }
                Shape::Name(index) => store.var(scopes.process_index(scope, Sort::Name, index)),
                Shape::Hole(name) => {
                    let chan = store.chan(terms.text(name));
                    store.output(chan, ProcId::NIL)
                }
                Shape::Nil => ProcId::NIL,
                Shape::Call(Call { name, arguments }) => {
                    let template = templates.get(name);
                    let place = |(i, &argument)| match is_open(argument) {
                        true => (argument, template.scope_of(i, scope, scopes)),
                        false => (argument, Scope::default()),
                    };
                    let arguments =
                        done.all(arguments[..template.arity].iter().enumerate().map(place))?;
                    let name = match datum {
                        Datum::Term(term) | Datum::Value(term) => terms.binder_name(term),
                        _ => None,
                    };
                    template.fill(store, &arguments, name)?
                }
            })
        })
    }
}
