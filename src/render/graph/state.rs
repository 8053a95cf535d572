//! One state: its components in a band, what they hold below, and what can happen above.

use super::dot::{self, ALERT, GREY, GROUND, INK, Label, PAPER, RULE, style};
use super::scene::{Arrow, Form, Item, Scene};
use super::{Painter, Picture, name};
use crate::base::budget::Budget;
use crate::base::human::count;
use crate::base::limits::Limit;
use crate::process::{Chan, Node, ProcId, Store};
use crate::render::fold::Kind;
use dot_writer::{Attributes, Scope};

impl Painter {
    /// A closed process, under a title and a line that says which state it is.
    pub(crate) fn state(
        &mut self,
        store: &mut Store,
        state: ProcId,
        [title, subtitle]: [&str; 2],
        budget: &Budget,
    ) -> Result<Picture, Limit> {
        let scene = Scene::of(store, &mut self.folder, state, &self.options, budget)?;
        let nodes = scene.items.iter().filter(|item| item.form != Form::Cut).count();
        let is_cut = nodes < scene.items.len();
        let top = scene.items.iter().take_while(|item| item.copies > 0).count();
        let dot = dot::digraph(|graph| {
            self.band(graph, store, &scene.items[..top]);
            for (number, item) in scene.items.iter().enumerate().skip(top) {
                self.node(graph, store, number, item);
            }
            self.communications(graph, store, &scene.items[..top]);
            scene.arrows.iter().for_each(|it| arrow(graph, it, top));
            self.bindings(graph, &scene.items);
            let cut = if is_cut { format!("cut at {} nodes", count(nodes)) } else { String::new() };
            dot::heading(title).line(subtitle, 12, GREY).line(&cut, 12, ALERT)
        });
        Ok(Picture {
            dot,
            #[cfg(feature = "cli")]
            nodes,
            #[cfg(feature = "cli")]
            is_cut,
        })
    }

    fn band(&mut self, graph: &mut Scope, store: &Store, components: &[Item]) {
        let mut band = graph.cluster();
        style(&mut band, &[("style", "filled,rounded"), ("color", GROUND), ("margin", "12")]);
        style(&mut band, &[("label", "")]);
        let mut row = band.subgraph();
        style(&mut row, &[("rank", "same")]);
        for (number, item) in components.iter().enumerate() {
            self.node(&mut row, store, number, item);
        }
    }

    fn node(&mut self, graph: &mut Scope, store: &Store, number: usize, item: &Item) {
        let (shape, fill, line, ink) = match item.form {
            Form::Cut => return dot::stub(graph, &id(number), &item.text),
            Form::Message(chan) | Form::Receiver(chan) => {
                let shape = if item.form == Form::Message(chan) { "box" } else { "ellipse" };
                let colour = self.colour(chan);
                match self.is_hidden(chan) {
                    true => (shape, colour.muted, colour.line, GREY),
                    false => (shape, colour.fill, colour.line, INK),
                }
            }
            Form::Parallel => ("circle", PAPER, RULE, INK),
            Form::Variable(_) => ("diamond", PAPER, RULE, INK),
            Form::Folded(Kind::Stack) => ("box3d", PAPER, RULE, INK),
            Form::Folded(_) => ("note", PAPER, RULE, INK),
        };
        let mut label =
            Label::default().wrapped(&item.caption, 14, INK).wrapped(&item.text, 14, ink);
        if let (Form::Folded(_), Node::In(chan, _), 1..) =
            (item.form, store.node(item.process), item.copies)
        {
            label = label.line(&format!("waits on {}", name(store.chan_name(chan))), 10, GREY);
        }
        if item.copies > 1 {
            label = label.line(&format!("{} copies in the state", count(item.copies)), 10, INK);
        }
        let mut node = graph.node_named(id(number));
        node.set_html(&label.html());
        style(&mut *node, &[("shape", shape), ("style", "filled"), ("fillcolor", fill)]);
        style(
            &mut *node,
            &[("color", line), ("penwidth", if item.is_active { "2.4" } else { "1.2" })],
        );
        if matches!(item.form, Form::Parallel | Form::Variable(_) | Form::Receiver(_)) {
            style(&mut *node, &[("margin", "0.02")]);
        }
        if matches!(item.form, Form::Variable(_)) {
            style(&mut *node, &[("width", "0.55")]);
        }
    }

    /// One τ for each channel: an arrow for each pair would need n² of them.
    fn communications(&mut self, graph: &mut Scope, store: &Store, components: &[Item]) {
        let mut last: Option<Chan> = None;
        for (number, item) in components.iter().enumerate().filter(|(_, item)| item.is_active) {
            let (chan, direction) = match item.form {
                Form::Message(chan) => (chan, "back"),
                Form::Receiver(chan) => (chan, "forward"),
                _ => continue,
            };
            let (tau, line) = (format!("tau{}", chan.index()), self.colour(chan).line);
            if last.replace(chan) != Some(chan) {
                let text = format!("τ on {}", name(store.chan_name(chan)));
                let mut node = graph.node_named(&tau);
                node.set_html(&Label::default().line(&text, 14, PAPER).html());
                style(
                    &mut *node,
                    &[("style", "filled,rounded"), ("fillcolor", INK), ("color", INK)],
                );
            }
            let look = [("dir", direction), ("color", line), ("penwidth", "2.4"), ("weight", "4")];
            style(&mut graph.edge(tau, id(number)).attributes(), &look);
        }
    }

    fn bindings(&mut self, graph: &mut Scope, items: &[Item]) {
        for (number, item) in items.iter().enumerate() {
            if let Form::Variable(binder) = item.form
                && let Form::Receiver(chan) = items[binder].form
            {
                let mut edge = graph.edge(id(binder), id(number)).attributes();
                style(&mut edge, &[("dir", "back"), ("arrowtail", "empty"), ("style", "dashed")]);
                style(&mut edge, &[("color", self.colour(chan).line), ("weight", "0")]);
            }
        }
    }
}

/// An arrow up into the band is written downwards, so that nothing is laid out above the band.
fn arrow(graph: &mut Scope, &Arrow { from, to, copies }: &Arrow, top: usize) {
    let is_upward = to < top && from >= top;
    let (above, below) = if is_upward { (to, from) } else { (from, to) };
    let mut edge = graph.edge(id(above), id(below)).attributes();
    if is_upward {
        style(&mut edge, &[("dir", "back")]);
    }
    if copies > 1 {
        edge.set_html(
            &Label::default().line(&format!("× {}", count(copies)), 12, INK).spaced().html(),
        );
    }
}

fn id(number: usize) -> String {
    format!("n{number}")
}
