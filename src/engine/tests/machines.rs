//! Random λ-terms, written as processes with one thread of control, and near misses of those.

use fastrand::Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    ByName,
    ByValue,
    /// By name, with parts that copy, keep or drop the stack, or touch the rest of the soup.
    NearMiss,
}

pub(super) struct Writer {
    style: Style,
    rng: Rng,
    /// The odd parts that this term may have, as a set of bits.
    oddities: u16,
}

const COMBINATORS: [fn(&Writer) -> String; 5] = [
    |w| w.lam(0, &w.var(0)),
    |w| w.lam(0, &w.app(&w.var(0), &w.var(0))),
    |w| w.lam(0, &w.lam(1, &w.var(0))),
    |w| w.numeral(2),
    |w| w.numeral(3),
];

impl Writer {
    pub(super) fn new(style: Style, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let oddities =
            if style == Style::NearMiss { 1 << rng.u8(..9) | 1 << rng.u8(..9) } else { 0 };
        Writer { style, rng, oddities }
    }

    pub(super) fn random(&mut self, size: u32) -> String {
        let term = if self.rng.bool() { self.term(size, 0) } else { self.identity(size / 2) };
        let bystanders = ["", " | k<one<>> | k<two<>>", " | log(x).seen<x>"][self.rng.usize(..3)];
        self.start(&term) + bystanders
    }

    /// The identity after `height` doublings of the work to find it.
    pub(super) fn tower(&self, height: u32) -> String {
        let doubled = self.app(&self.numeral(height), &COMBINATORS[1](self));
        self.start(&self.app(&doubled, &COMBINATORS[0](self)))
    }

    /// The same, of a height that the term works out.
    pub(super) fn tower_of_product(&self, one: u32, other: u32) -> String {
        let inner = self.app(&self.numeral(other), &COMBINATORS[1](self));
        self.start(&self.app(&self.app(&self.numeral(one), &inner), &COMBINATORS[0](self)))
    }

    fn start(&self, term: &str) -> String {
        format!("{term} | s<end<>>")
    }

    fn term(&mut self, size: u32, scope: u32) -> String {
        if size <= 1 {
            return match scope > 0 && self.rng.u8(..4) > 0 {
                true => {
                    let level = self.rng.u32(..scope);
                    self.var(level)
                }
                false => COMBINATORS[self.rng.usize(..COMBINATORS.len())](self),
            };
        }
        let (kind, left) = (self.rng.u8(..16), self.rng.u32(1..size));
        if self.oddities != 0 && self.rng.u8(..6) == 0 {
            let inner = self.term(size - 1, scope);
            return odd(self.oddity(kind), &inner);
        }
        let binds = self.rng.u8(..3);
        let head = self.term(left, scope + u32::from(binds > 0));
        let head = if binds > 0 { self.lam(scope, &head) } else { head };
        if binds == 2 && size < 6 {
            return head;
        }
        let argument = self.term(size - left, scope);
        self.app(&head, &argument)
    }

    /// The identity, found by work that is repeated by name.
    fn identity(&mut self, size: u32) -> String {
        if size == 0 {
            return COMBINATORS[0](self);
        }
        let (inner, kind) = (self.identity(size - 1), self.rng.u8(..16));
        match self.rng.u8(..4) {
            0 if self.oddities != 0 => odd(self.oddity(kind), &inner),
            0 | 1 => self.app(&COMBINATORS[1](self), &inner),
            2 => self.app(&inner, &COMBINATORS[0](self)),
            _ => {
                let unused = self.term(3, 0);
                self.app(&self.app(&COMBINATORS[2](self), &inner), &unused)
            }
        }
    }

    /// The first of this term's oddities from `kind` on, going round.
    fn oddity(&self, kind: u8) -> u8 {
        (kind + self.oddities.rotate_right(kind.into()).trailing_zeros() as u8) % 16
    }

    fn numeral(&self, count: u32) -> String {
        let body = (0..count).fold(self.var(1), |inner, _| self.app(&self.var(0), &inner));
        self.lam(0, &self.lam(1, &body))
    }

    fn var(&self, level: u32) -> String {
        match self.style {
            Style::ByValue => format!("s(p).(p | v<x{level}>)"),
            _ => format!("x{level}"),
        }
    }

    fn lam(&self, level: u32, body: &str) -> String {
        match self.style {
            Style::ByValue => format!("s(p).(p | v<v(x{level}).{body}>)"),
            _ => format!("s(p).(p | top(x{level}).{body})"),
        }
    }

    fn app(&self, function: &str, argument: &str) -> String {
        match self.style {
            Style::ByValue => format!("s(p).({function} | s<v(f).({argument} | s<f | s<p>>)>)"),
            _ => format!("s(p).({function} | s<top<{argument}> | s<p>>)"),
        }
    }
}

fn odd(kind: u8, term: &str) -> String {
    match kind {
        0 => format!("s(p).({term} | s<p> | log<p>)"),
        1 => format!("s(p).({term} | s<top<s(_).({term} | s<p>)> | s<p>>)"),
        2 => format!("s(p).({term} | s<end<>>)"),
        3 => format!("s(p).({term} | s<p> | log<>)"),
        4 => format!("s(p).({term} | s<p> | z<> | z.0)"),
        5 => format!("s(p).(z<> | z.({term} | s<p>))"),
        6 => format!("s(p).(t<p> | k(n).(n | t(q).({term} | s<q>)))"),
        7 => format!("s(p).(t<p> | t(q).({term} | s<q> | log<q>))"),
        _ => format!("s(p).({term} | s<p | p>)"),
    }
}

/// A random register machine. Its registers and instructions are messages, so its thread is wide.
pub(super) fn register_machine(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (registers, instructions) = (rng.u8(1..6), rng.u8(2..20));
    let mut parts: Vec<String> = (0..registers).map(|r| format!("r{r}<zero(k).succ.k>")).collect();
    for at in 0..instructions {
        let (r, other) = (rng.u8(..registers), rng.u8(..instructions));
        let [next, other] =
            [(at + 1) % instructions, other].map(|i| format!("i{i}(code).(code | i{i}<code>)"));
        parts.push(match rng.u8(..5) {
            0 | 1 => format!("i{at}<r{r}(n).(r{r}<zero.succ(k).(k | pred<n>)> | {next})>"),
            2 => format!("i{at}<r{r}(n).u(m).(r{r}<m> | u<n> | {next})>"),
            _ => format!(
                "i{at}<r{r}(n).(n | zero<r{r}<n> | {other}> | succ<pred(m).(r{r}<m> | {next})>)>"
            ),
        });
    }
    parts.join(" | ") + " | u<zero(k).succ.k> | i0(code).(code | i0<code>)"
}
