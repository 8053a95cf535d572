//! A state graph: the states that are nearest to the first, each as folded text.

use super::dot::{self, ALERT, GREY, GROUND, INK, Label, PAPER, RULE, style};
use super::{Painter, Picture, name, typeset};
use crate::analysis::explore::{self, Graph, StateId};
use crate::base::budget::Budget;
use crate::base::hash::Map;
use crate::base::human::count;
use crate::base::limits::Limit;
use crate::process::{Part, ProcId, Store};
use dot_writer::{Attributes, Scope};

const STATE_WIDTH: usize = 160;
const PAYLOAD_WIDTH: usize = 30;
/// What all states have in common is written only once, in a picture of at least so many.
const FEWEST_FACTORED: usize = 4;

/// A transition, and the Taus after it that were collapsed. It joins two places in a [`View`].
struct Arrow {
    from: usize,
    to: usize,
    label: explore::Label,
    taus: usize,
}

/// The part of a graph that is drawn.
struct View {
    states: Vec<StateId>,
    arrows: Vec<Arrow>,
    /// The places of the states that have transitions which are not drawn, or may have.
    unfinished: Vec<usize>,
    /// Whether the graph has more than fits.
    is_cut: bool,
}

impl Painter {
    pub(crate) fn states(
        &mut self,
        store: &mut Store,
        graph: &Graph,
        title: &str,
        budget: &Budget,
    ) -> Result<Picture, Limit> {
        let view = self.view(graph, budget)?;
        let (common, texts) = self.texts(store, graph, &view.states, budget)?;
        let dot = dot::digraph(|canvas| {
            style(
                &mut *canvas.node_named("start"),
                &[("shape", "point"), ("width", "0.1"), ("color", INK), ("fillcolor", INK)],
            );
            for (place, (&state, text)) in view.states.iter().zip(&texts).enumerate() {
                let is_stuck = graph.is_stuck(state);
                let mut node = canvas.node_named(id(place));
                node.set_html(&Label::default().wrapped(text, 14, INK).html());
                style(
                    &mut *node,
                    &[("style", "filled,rounded"), ("color", if is_stuck { INK } else { RULE })],
                );
                let (fill, borders) = if is_stuck { (PAPER, "2") } else { (GROUND, "1") };
                style(&mut *node, &[("fillcolor", fill), ("peripheries", borders)]);
                // A browser may set a long line a little wider than Graphviz measured it.
                style(&mut *node, &[("margin", "0.22,0.06")]);
            }
            style(&mut canvas.edge("start", id(0)).attributes(), &[("color", INK)]);
            view.arrows.iter().for_each(|arrow| self.transition(canvas, store, arrow));
            for &place in &view.unfinished {
                dot::stub(canvas, &format!("cut{place}"), "…");
                let mut edge = canvas.edge(id(place), format!("cut{place}")).attributes();
                style(&mut edge, &[("style", "dashed"), ("color", ALERT)]);
            }
            let common = common.map_or(String::new(), |text| format!("in every state: {text}"));
            dot::heading(title).line(&common, 12, GREY).line(&cut(graph, &view), 12, ALERT)
        });
        Ok(Picture {
            dot,
            #[cfg(feature = "cli")]
            nodes: view.states.len(),
            #[cfg(feature = "cli")]
            is_cut: view.is_cut,
        })
    }

    fn view(&self, graph: &Graph, budget: &Budget) -> Result<View, Limit> {
        let entries = if self.options.is_collapsed { entries(graph, budget)? } else { Vec::new() };
        // Each cycle has a state with two entries, so a chain ends.
        let only_successor = |state: StateId| {
            let is_link = entries.get(state.index()) == Some(&1) && graph.is_expanded(state);
            let mut edges = graph.edges(state);
            let only = edges.next().filter(|edge| is_link && edge.0.is_tau() && edges.len() == 0);
            only.map(|edge| edge.1)
        };
        let (mut states, mut arrows, mut unfinished) = (vec![Graph::START], Vec::new(), Vec::new());
        let (mut places, mut is_cut) = (Map::from_iter([(Graph::START, 0)]), false);
        let mut from = 0;
        while let Some(&state) = states.get(from) {
            let mut is_finished = graph.is_expanded(state);
            for (label, mut target) in graph.edges(state) {
                budget.tick()?;
                let mut taus = 0;
                while let Some(next) = only_successor(target) {
                    budget.tick()?;
                    (target, taus) = (next, taus + 1);
                }
                let has_room =
                    states.len() < self.options.max_nodes || places.contains_key(&target);
                if !has_room || arrows.len() >= self.options.max_arrows() {
                    (is_finished, is_cut) = (false, true);
                    continue;
                }
                let to = *places.entry(target).or_insert(states.len());
                states.extend((to == states.len()).then_some(target));
                arrows.push(Arrow { from, to, label, taus });
            }
            unfinished.extend((!is_finished).then_some(from));
            from += 1;
        }
        Ok(View { states, arrows, unfinished, is_cut })
    }

    /// The text of the components that every state has, and that of the rest of each state.
    fn texts(
        &mut self,
        store: &mut Store,
        graph: &Graph,
        states: &[StateId],
        budget: &Budget,
    ) -> Result<(Option<String>, Vec<String>), Limit> {
        let (mut processes, mut holders) = (Vec::new(), Map::<Part, usize>::default());
        for &state in states {
            budget.poll()?;
            let process = graph.process(store, state)?;
            store.parts(process).for_each(|part| *holders.entry(part).or_default() += 1);
            processes.push(process);
        }
        let is_factored = self.options.is_folded && states.len() >= FEWEST_FACTORED;
        let is_common = |part: &Part| is_factored && holders[part] == states.len();
        let mut text = |process: ProcId, common: bool| {
            budget.poll()?;
            let parts: Vec<_> = store.parts(process).filter(|it| is_common(it) == common).collect();
            let chosen = store.multiset(parts)?;
            Ok((chosen, typeset(&self.folder.state(store, chosen, STATE_WIDTH))))
        };
        let common = Some(text(processes[0], true)?).filter(|it| it.0 != ProcId::NIL);
        let rests = processes.into_iter().map(|process| Ok(text(process, false)?.1));
        Ok((common.map(|it| it.1), rests.collect::<Result<_, Limit>>()?))
    }

    fn transition(&mut self, canvas: &mut Scope, store: &mut Store, arrow: &Arrow) {
        use explore::Label::{Input, Output, Tau};
        let (Tau(chan) | Input(chan) | Output(chan, _)) = arrow.label;
        let channel = name(store.chan_name(chan));
        let text = match arrow.label {
            Tau(_) if arrow.taus > 0 => format!("{} τ", count(arrow.taus + 1)),
            Tau(_) => format!("τ on {channel}"),
            Input(_) => format!("{channel}?"),
            Output(_, ProcId::NIL) => format!("{channel}!"),
            Output(_, sent) => {
                format!(
                    "{channel}! {}",
                    typeset(&self.folder.part(store, sent, &[], PAYLOAD_WIDTH))
                )
            }
        };
        let is_silent = arrow.label.is_tau();
        let mut label = match is_silent {
            true => Label::default().line(&text, 12, GREY),
            false => Label::default().line(&text, 16, INK),
        };
        if !is_silent && arrow.taus > 0 {
            label = label.line(&format!("then {} τ", count(arrow.taus)), 12, GREY);
        }
        let line = if is_silent && arrow.taus > 0 { RULE } else { self.colour(chan).line };
        let mut edge = canvas.edge(id(arrow.from), id(arrow.to)).attributes();
        edge.set_html(&label.spaced().html());
        style(&mut edge, &[("color", line), ("penwidth", if is_silent { "1.2" } else { "2.4" })]);
    }
}

/// The number of ways into each state, as far as a byte counts. The first has several.
fn entries(graph: &Graph, budget: &Budget) -> Result<Vec<u8>, Limit> {
    let mut entries = vec![0u8; graph.states().len()];
    entries[Graph::START.index()] = 2;
    for (_, target) in graph.states().flat_map(|state| graph.edges(state)) {
        budget.tick()?;
        entries[target.index()] = entries[target.index()].saturating_add(1);
    }
    Ok(entries)
}

fn cut(graph: &Graph, view: &View) -> String {
    let (shown, found) = (count(view.states.len()), count(graph.states().len()));
    match (view.is_cut, graph.cut()) {
        (false, None) => String::new(),
        (false, Some(_)) => format!("the search was cut at {found} states"),
        (true, None) => {
            format!("cut at {shown} of {found} states, and {} arrows", count(view.arrows.len()))
        }
        (true, Some(_)) => format!("cut at {shown} of at least {found} states"),
    }
}

fn id(place: usize) -> String {
    format!("s{place}")
}
