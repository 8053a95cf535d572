//! The grammar of `.hoc` text. Definitions are expanded as they are met.

use super::definitions::{Definition, Definitions};
use super::store::{Chan, ProcId, Store};
use crate::base::budget::Budget;
use crate::base::human::plural;
use crate::base::limits::Limit;
use crate::source::Kind::{End, Name, Sign};
use crate::source::{Dialect, Fault, Lexer, Scope, Token, did_you_mean};

/// The ticks that expanding definitions may take in any text, and for each of its bytes.
const EXPANSION_TICKS: u64 = 4_000_000;
const EXPANSION_TICKS_PER_BYTE: u64 = 16;
/// Filling so many bytes of the store costs as much as a tick.
const BYTES_PER_TICK: usize = 64;
/// A `|` is flat, so it copies the components of each definition in it. So many components may be
/// gathered in any text, and one more for each of its bytes.
const GATHERED_PARTS: u64 = 16_000_000;
const EXPANDING: &str =
    "too large: expanding the definitions passes the limit of about 2 million nodes";
const GATHERING: &str =
    "too large: joining the definitions passes the limit of 16 million components";

/// The process of a text, if it has one, and the text's own definitions.
pub(super) fn parse(
    store: &mut Store,
    earlier: &Definitions,
    text: &str,
    budget: &Budget,
) -> Result<(Option<ProcId>, Definitions), Fault> {
    let ticks = EXPANSION_TICKS + EXPANSION_TICKS_PER_BYTE * text.len() as u64;
    let mut parser = Parser {
        store,
        lexer: Lexer::new(text, 0..text.len(), Dialect::Process),
        earlier,
        own: Definitions::default(),
        defining: None,
        scope: Scope::default(),
        frames: Vec::new(),
        parts: Vec::new(),
        budget,
        expansion: budget.with_ticks(ticks),
        gathering: budget.with_ticks(GATHERED_PARTS + text.len() as u64),
    };
    Ok((parser.text()?, parser.own))
}

/// What waits for the process that is being read.
#[derive(Clone, Copy)]
enum Frame<'a> {
    Input(Chan),
    /// A parallel composition, whose components start at `parts[start]`. The last `branches`
    /// of them are those of a choice that is not yet complete.
    Group {
        purpose: Purpose,
        opener: Token<'a>,
        start: usize,
        branches: usize,
    },
}

#[derive(Clone, Copy)]
enum Purpose {
    Whole,
    Brackets,
    Payload(Chan),
    /// An argument of the definition that the opener names, after this many others.
    Argument(usize),
}

struct Parser<'a> {
    store: &'a mut Store,
    lexer: Lexer<'a>,
    earlier: &'a Definitions,
    own: Definitions,
    defining: Option<&'a str>,
    scope: Scope<'a>,
    frames: Vec<Frame<'a>>,
    /// Components stay here until a prefix needs them as one process, so brackets cost nothing.
    parts: Vec<ProcId>,
    budget: &'a Budget,
    expansion: Budget,
    gathering: Budget,
}

impl<'a> Parser<'a> {
    fn text(&mut self) -> Result<Option<ProcId>, Fault> {
        loop {
            let is_statement = self.lexer.sees(&[Name, Name]);
            match self.lexer.peek() {
                Token { kind: End, .. } => return Ok(None),
                Token { text: "hide", .. } if is_statement => self.hide()?,
                Token { text: "def", .. } if is_statement => self.define()?,
                _ => break,
            }
            self.lexer.end_statement()?;
        }
        let root = self.process()?;
        self.lexer.finish("process")?;
        Ok(Some(root))
    }

    fn hide(&mut self) -> Result<(), Fault> {
        self.lexer.take();
        loop {
            self.budget.tick()?;
            self.own.hidden.insert(self.store.chan(self.lexer.name("a channel")?.text));
            if !self.lexer.skip(',') {
                return Ok(());
            }
        }
    }

    fn define(&mut self) -> Result<(), Fault> {
        let (_, name) = (self.lexer.take(), self.lexer.take());
        if !name.text.starts_with(char::is_uppercase) {
            return Err(name.fault("the name of a definition starts with a capital letter"));
        }
        if self.own.table.contains_key(name.text) {
            return Err(name.fault(format!("{} is defined twice", name.quoted())));
        }
        if self.lexer.skip('(') {
            while self.scope.depth() == 0 || self.lexer.skip(',') {
                let parameter = self.binder()?;
                if parameter.text != "_" && self.scope.index(parameter.text).is_some() {
                    let message = format!("two parameters are called {}", parameter.quoted());
                    return Err(parameter.fault(message));
                }
                self.scope.push(parameter.text, ());
            }
            self.lexer.expect(')')?;
        }
        self.lexer.expect('=')?;
        self.defining = Some(name.text);
        let definition = Definition { arity: self.scope.depth(), body: self.process()? };
        (self.defining, self.scope) = (None, Scope::default());
        if definition.arity == 0 {
            self.store.name_definition(definition.body, name.text);
        }
        self.own.table.insert(name.text.to_owned(), definition);
        Ok(())
    }

    fn binder(&mut self) -> Result<Token<'a>, Fault> {
        match self.lexer.name("a variable")? {
            zero @ Token { text: "0", .. } => Err(zero.instead_of("a variable")),
            name => Ok(name),
        }
    }

    /// Reads up to a `;` or the end.
    fn process(&mut self) -> Result<ProcId, Fault> {
        self.open(Purpose::Whole, self.lexer.peek());
        while !self.frames.is_empty() {
            self.budget.tick()?;
            if let Some(atom) = self.descend()? {
                self.parts.push(atom);
                self.ascend(self.parts.len() - 1)?;
            }
        }
        self.join(0)
    }

    fn open(&mut self, purpose: Purpose, opener: Token<'a>) {
        self.frames.push(Frame::Group { purpose, opener, start: self.parts.len(), branches: 0 });
    }

    /// Reads a process that has no parts, or else opens a frame.
    fn descend(&mut self) -> Result<Option<ProcId>, Fault> {
        let token = self.lexer.take();
        match (token.kind, self.lexer.peek().kind) {
            (Sign('('), _) => self.open(Purpose::Brackets, token),
            (Name, Sign('<')) => {
                let (chan, opener) = (self.store.chan(token.text), self.lexer.take());
                if self.lexer.skip('>') {
                    self.end_output()?;
                    return Ok(Some(self.store.output(chan, ProcId::NIL)));
                }
                self.open(Purpose::Payload(chan), opener);
            }
            (Name, Sign('(')) if self.is_call(token) => {
                self.definition(token)?;
                self.lexer.take();
                self.open(Purpose::Argument(0), token);
            }
            (Name, Sign('(' | '.')) => self.input(token)?,
            (Name, _) => return self.atom(token).map(Some),
            (Sign('\\'), _) => {
                let hint = "this looks like a λ-term: give it to `eval`, or save it as a .lam file";
                return Err(token.instead_of("a process").with_hint(hint));
            }
            _ => return Err(token.instead_of("a process")),
        }
        Ok(None)
    }

    /// A channel may start with a capital too: the dot of an input tells them apart.
    fn is_call(&self, name: Token) -> bool {
        name.text.starts_with(char::is_uppercase)
            && !self.lexer.sees(&[Sign('('), Name, Sign(')'), Sign('.')])
    }

    fn input(&mut self, channel: Token) -> Result<(), Fault> {
        let mut variable = "_";
        let hint = |fault: Fault| fault.with_hint("an input is `a(x).P`, and an output `a<P>`");
        if self.lexer.skip('(') {
            variable = self.binder().map_err(hint)?.text;
            self.lexer.expect(')').map_err(hint)?;
        }
        self.lexer.expect('.').map_err(hint)?;
        self.scope.push(variable, ());
        self.frames.push(Frame::Input(self.store.chan(channel.text)));
        Ok(())
    }

    fn atom(&mut self, name: Token) -> Result<ProcId, Fault> {
        match (name.text, self.scope.index(name.text)) {
            ("0", _) => Ok(ProcId::NIL),
            ("_", _) => Err(name.fault("`_` binds nothing, so it cannot be used")),
            (_, Some(index)) => Ok(self.store.var(index)),
            _ => self.call(name, &[]),
        }
    }

    fn definition(&self, name: Token) -> Result<Definition, Fault> {
        let quoted = || name.quoted();
        if self.scope.index(name.text).is_some() {
            return Err(name.fault(format!("{} is a variable, and takes no arguments", quoted())));
        }
        if self.defining == Some(name.text) {
            let hint = "a process repeats by sending itself: `def L = c(x).(x | c<x>); L | c<L>`";
            let message = format!("{} uses itself, but a definition cannot be recursive", quoted());
            return Err(name.fault(message).with_hint(hint));
        }
        let found = self.own.table.get(name.text).or_else(|| self.earlier.table.get(name.text));
        found.copied().ok_or_else(|| self.unknown(name))
    }

    fn unknown(&self, name: Token) -> Fault {
        let (message, hint) = if name.text.starts_with(char::is_uppercase) {
            ("undefined process", "a definition comes before its uses, so it is never recursive")
        } else if matches!(name.text, "def" | "hide") {
            ("misplaced", "`def` and `hide` come before the process, and each ends with `;`")
        } else {
            ("unbound variable", "`a(x).P` binds `x` in `P` alone; a bare message is `a<>`")
        };
        let known = self.own.names().chain(self.earlier.names());
        let near = did_you_mean(name.text, known.chain(self.scope.names().map(|name| name as _)));
        name.fault(format!("{message} {}", name.quoted())).or_hint(near).with_hint(hint)
    }

    fn call(&mut self, name: Token, args: &[ProcId]) -> Result<ProcId, Fault> {
        let definition = self.definition(name)?;
        let (wanted, given) = (definition.arity, args.len());
        if wanted != given {
            let wanted = plural(wanted, "argument");
            let message = format!("{} takes {wanted}, not {given}", name.quoted());
            return Err(name.fault(message));
        }
        let before = self.store.bytes();
        let expanded = definition.apply(self.store, args, &self.expansion).and_then(|process| {
            self.expansion.spend((self.store.bytes() - before) / BYTES_PER_TICK)?;
            Ok(process)
        });
        let hint = "a process that receives its argument on a channel is not expanded";
        expanded.map_err(|limit| too_large(limit, name.fault(EXPANDING), hint))
    }

    /// Closes the frames that end with the operand `parts[operand..]`, up to the next operator.
    fn ascend(&mut self, mut operand: usize) -> Result<(), Fault> {
        while let Some(frame) = self.frames.pop() {
            self.budget.tick()?;
            let (purpose, opener, start, branches) = match frame {
                Frame::Group { purpose, opener, start, branches } => {
                    (purpose, opener, start, branches)
                }
                Frame::Input(chan) => {
                    let body = self.join(operand)?;
                    let input = self.store.input(chan, body);
                    if let (name, ()) = self.scope.pop()
                        && name != "_"
                    {
                        self.store.name_binder(input, name);
                    }
                    self.parts.push(input);
                    continue;
                }
            };
            let chooses = self.lexer.skip('+');
            if chooses || branches > 0 {
                let branch = self.join(operand)?;
                self.parts.push(branch);
            }
            if !chooses && branches > 0 {
                self.choose(operand - branches);
            }
            if chooses || self.lexer.skip('|') {
                let branches = if chooses { branches + 1 } else { 0 };
                self.frames.push(Frame::Group { purpose, opener, start, branches });
                break;
            }
            match self.close(purpose, opener, start)? {
                Some(start) => operand = start,
                None => break,
            }
        }
        Ok(())
    }

    /// Ends a group. Gives the start of the operand that it makes, unless an argument follows.
    fn close(
        &mut self,
        purpose: Purpose,
        opener: Token<'a>,
        start: usize,
    ) -> Result<Option<usize>, Fault> {
        match purpose {
            Purpose::Whole => match self.lexer.peek() {
                Token { kind: End | Sign(';'), .. } => {}
                other => return Err(other.instead_of("`|`, `+` or `;`")),
            },
            Purpose::Brackets => self.closer(')', opener)?,
            Purpose::Payload(chan) => {
                self.closer('>', opener)?;
                self.end_output()?;
                let payload = self.join(start)?;
                self.parts.push(self.store.output(chan, payload));
            }
            Purpose::Argument(earlier) => {
                let argument = self.join(start)?;
                self.parts.push(argument);
                if self.lexer.skip(',') {
                    self.open(Purpose::Argument(earlier + 1), opener);
                    return Ok(None);
                }
                self.closer(')', opener)?;
                let args = self.parts.split_off(start - earlier);
                let expanded = self.call(opener, &args)?;
                self.parts.push(expanded);
                return Ok(Some(start - earlier));
            }
        }
        Ok(Some(start))
    }

    fn end_output(&self) -> Result<(), Fault> {
        match self.lexer.peek() {
            dot @ Token { kind: Sign('.'), .. } => Err(dot
                .fault("an output has no continuation")
                .with_hint("put it in parallel: `a<P> | Q`")),
            _ => Ok(()),
        }
    }

    fn closer(&mut self, sign: char, opener: Token) -> Result<(), Fault> {
        match self.lexer.take() {
            token if token.kind == Sign(sign) => Ok(()),
            Token { kind: End | Sign(';'), .. } => {
                Err(opener.fault(format!("this {} lacks its closing `{sign}`", opener.quoted())))
            }
            other => Err(other.instead_of(&format!("`|`, `+` or `{sign}`"))),
        }
    }

    /// Turns `parts[start..]` into a choice: all are sent on `ch`, and the first received runs.
    fn choose(&mut self, start: usize) {
        let chan = self.store.chan("ch");
        let mut chooser = self.store.var((self.parts.len() - start - 1) as u32);
        for branch in &mut self.parts[start..] {
            *branch = self.store.output(chan, *branch);
            chooser = self.store.input(chan, chooser);
        }
        self.parts.push(chooser);
    }

    /// Takes `parts[start..]` as one process.
    fn join(&mut self, start: usize) -> Result<ProcId, Fault> {
        if self.parts.len() == start + 1 {
            return Ok(self.parts.swap_remove(start));
        }
        let width = |&part| self.store.parts(part).size_hint().0;
        let width = self.parts[start..].iter().map(width).fold(0, usize::saturating_add);
        let hint = "write one wide `|`, not a chain of definitions that each add to the last";
        let spent = self.gathering.spend(width);
        spent.map_err(|limit| too_large(limit, self.lexer.peek().fault(GATHERING), hint))?;
        self.store.par(self.parts.drain(start..)).map_err(|_| {
            self.lexer.peek().fault("too large: the limit is 2^64 - 1 copies of a component")
        })
    }
}

/// Running out of ticks is the text's fault, and any other limit is the caller's.
fn too_large(limit: Limit, fault: Fault, hint: &str) -> Fault {
    if limit == Limit::Steps { fault.with_hint(hint) } else { limit.into() }
}
