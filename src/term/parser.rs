//! The grammar of one term.

use super::build::{Op, Postfix};
use super::options::Syntax;
use super::resolver::{Context, Resolver};
use crate::base::budget::Budget;
use crate::source::Kind::{End, In, Let, Name, Sign};
use crate::source::{Fault, Kind, Lexer, Token};

/// What follows `mu` where that is a keyword.
const AFTER_MU: [Kind; 3] = [Name, Sign('.'), Sign('[')];

/// Reads a term, up to a `;` that is not its own or the end.
pub(super) fn parse<'a>(
    lexer: &mut Lexer<'a>,
    context: Context,
    budget: &Budget,
) -> Result<Postfix<'a>, Fault> {
    let (syntax, resolver) = (context.options.syntax, Resolver::new(context));
    let mut parser =
        Parser { lexer, syntax, resolver, frames: Vec::new(), has_term: false, budget };
    while parser.step()? {
        budget.tick()?;
    }
    Ok(parser.resolver.postfix)
}

/// What waits for the term that is being read.
#[derive(Clone, Copy)]
enum Frame<'a> {
    /// With the place of the `(`.
    Brackets(usize),
    Lambda,
    Mu,
    /// The definition of the name at this place.
    Definition {
        name: &'a str,
        start: usize,
        may_recurse: bool,
    },
    /// The rest of a `let`, after a definition.
    LetBody,
}

struct Parser<'a, 'b> {
    lexer: &'b mut Lexer<'a>,
    syntax: Syntax,
    resolver: Resolver<'a, 'b>,
    /// Each with whether what it makes is an argument.
    frames: Vec<(Frame<'a>, bool)>,
    /// Whether the innermost frame has a term already, to which the next would be an argument.
    has_term: bool,
    budget: &'b Budget,
}

impl<'a> Parser<'a, '_> {
    /// Reads a token, or closes a frame. Tells whether the term goes on.
    fn step(&mut self) -> Result<bool, Fault> {
        let mut ahead = *self.lexer;
        let token = ahead.take();
        if matches!(token.kind, Sign(')' | ';') | In | End) && self.has_term {
            return self.close(token);
        }
        *self.lexer = ahead;
        match token.kind {
            Sign('(') => self.open(Frame::Brackets(token.start)),
            Sign('\\') => self.lambda()?,
            Sign('μ') => self.mu(token)?,
            Name if token.text == "mu" && self.lexer.sees(&AFTER_MU) => self.mu(token)?,
            Name => {
                self.resolver.variable(token)?;
                self.operand(self.has_term);
            }
            Let if self.syntax == Syntax::Named => self.definition()?,
            Let => return Err(token.fault("de Bruijn syntax has no `let`").with_hint("use `def`")),
            _ => return Err(token.instead_of("a term").or_hint(hint_at(token).map(str::to_owned))),
        }
        Ok(true)
    }

    fn open(&mut self, frame: Frame<'a>) {
        self.frames.push((frame, std::mem::take(&mut self.has_term)));
    }

    fn operand(&mut self, is_argument: bool) {
        if is_argument {
            self.resolver.emit(Op::App);
        }
        self.has_term = true;
    }

    fn lambda(&mut self) -> Result<(), Fault> {
        if self.syntax != Syntax::Named {
            if self.lexer.sees(&[Name, Sign('.')]) {
                return Err(self.lexer.peek().fault("a binder has no name in de Bruijn syntax"));
            }
            self.lexer.skip('.');
            self.bind("");
            return Ok(());
        }
        let dotted = self.dotted_binders();
        for _ in 0..dotted.max(1) {
            self.budget.tick()?;
            let hint = "for indices, give `--syntax debruijn` or `--syntax debruijn1`";
            let is_nameless = matches!(self.lexer.peek().kind, Sign('.' | '\\' | '('));
            let name = self.lexer.name("a variable");
            self.bind(name.map_err(|fault| fault.or_hint(is_nameless.then(|| hint.into())))?.text);
        }
        if dotted > 0 {
            self.lexer.take();
        }
        Ok(())
    }

    /// The number of names that come next, if a dot follows them that is not that of a `mu`.
    fn dotted_binders(&self) -> usize {
        let (mut ahead, mut count) = (*self.lexer, 0);
        loop {
            match ahead.take() {
                Token { text: "mu", .. } if count > 0 && ahead.sees(&AFTER_MU) => return 0,
                Token { kind: Name, .. } => count += 1,
                Token { kind: Sign('.'), .. } => return count,
                _ => return 0,
            }
        }
    }

    fn bind(&mut self, name: &'a str) {
        self.resolver.open_lambda(name);
        self.open(Frame::Lambda);
    }

    fn mu(&mut self, keyword: Token) -> Result<(), Fault> {
        let mut header = || {
            let name = self.lexer.name("a name")?;
            self.lexer.expect('.')?;
            self.lexer.expect('[')?;
            let target = self.lexer.name("a name")?;
            self.lexer.expect(']').map(|()| (name.text, target))
        };
        let (name, target) = header().map_err(|fault| fault.with_hint(MU_FORM))?;
        self.resolver.open_mu(keyword, name, target)?;
        self.open(Frame::Mu);
        Ok(())
    }

    fn definition(&mut self) -> Result<(), Fault> {
        let Token { text: name, start, .. } = self.lexer.name("a name to define")?;
        expect_equals(self.lexer)?;
        let may_recurse = self.resolver.open_definition(name);
        self.open(Frame::Definition { name, start, may_recurse });
        Ok(())
    }

    /// Closes the innermost frame, as `next` ends its term. Tells whether there was one.
    fn close(&mut self, next: Token) -> Result<bool, Fault> {
        let Some((frame, is_argument)) = self.frames.pop() else {
            return match next.kind {
                Sign(')') => Err(next.fault("this `)` has no opening `(`")),
                In => Err(next.fault("this `in` has no `let`")),
                _ => Ok(false),
            };
        };
        match frame {
            Frame::Brackets(_) if self.lexer.skip(')') => {}
            Frame::Brackets(start) => {
                return Err(Fault::new(start..start + 1, "this `(` lacks its closing `)`"));
            }
            Frame::Lambda => self.resolver.close_lambda(),
            Frame::Mu => self.resolver.close_mu(),
            Frame::LetBody => {
                self.resolver.close_lambda();
                self.resolver.emit(Op::Let);
            }
            Frame::Definition { name, start, may_recurse } => {
                if may_recurse {
                    self.resolver.close_definition()?;
                }
                self.resolver.open_lambda(name);
                self.has_term = is_argument;
                self.open(Frame::LetBody);
                let goes_on = self.lexer.skip(';');
                match self.lexer.peek() {
                    Token { kind: In, .. } => drop(self.lexer.take()),
                    Token { kind: End, .. } => {
                        let message = "no `in` follows this definition";
                        return Err(Fault::new(start..start + name.len(), message));
                    }
                    _ if goes_on => self.definition()?,
                    other => return Err(other.instead_of("`;` or `in`")),
                }
                return Ok(true);
            }
        }
        self.operand(is_argument);
        Ok(true)
    }
}

pub(super) fn expect_equals(lexer: &mut Lexer) -> Result<(), Fault> {
    let hint = "a definition is `name = term`, and that of a function `f = \\x. term`";
    lexer.expect('=').map_err(|fault| fault.with_hint(hint))
}

const MU_FORM: &str = "the form is `mu a. [b] t`";

/// What someone who writes this sign in a term may have meant.
fn hint_at(token: Token) -> Option<&'static str> {
    match token.kind {
        Sign('=') => Some("definitions read `let a = s; b = t in u` or `def a = s; u`"),
        Sign('-' | '→' | ':') => Some("an abstraction is `\\x. t`, without types"),
        Sign('.') => Some("a dot ends the binders of `\\x y. t` or `mu a. [b] t`"),
        Sign('[') => Some(MU_FORM),
        Sign('<' | '|') => Some("this looks like a process: give it to `run`, as a .hoc file"),
        Sign('?' | '\u{fffd}') => Some("if this was a `λ` that got lost in saving, write `\\`"),
        _ => None,
    }
}
