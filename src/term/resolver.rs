//! What each name in a term stands for: a binder, a definition, a numeral, or nothing.

use super::build::{Op, Postfix};
use super::calculus::Calculus;
use super::options::{LetMode, ReadOptions, Syntax};
use super::prelude::Prelude;
use super::reader::Definitions;
use super::store::TermNode;
use crate::source::{Fault, Scope, Token, did_you_mean};

const LARGEST_NUMERAL: u32 = 4_000_000;
const FEW_BINDERS: u32 = 9;
const SPACES: &str = "put spaces between indices";

/// What a term is read against.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) options: ReadOptions,
    /// Those of the text itself, and those from before it.
    pub(super) definitions: [&'a Definitions; 2],
    /// The name of the `def` whose body the term is.
    pub(super) defining: Option<&'a str>,
    /// Whether a fault only means that the text is no list. It then gets no hint, which would
    /// consult the prelude, perhaps while that is itself being read.
    pub(super) is_trial: bool,
}

struct Binder<'a> {
    number: u32,
    /// Whether its name is bound whatever the `let`s around it turn out to be.
    is_certain: bool,
    /// Whether it stands for a `let` within its own definition, and so exists only if it is used.
    is_own_name: bool,
    first_use: Option<Token<'a>>,
    /// A use of the same name by a recursive `let` inside this one.
    inner_use: Option<Token<'a>>,
}

pub(super) struct Resolver<'a, 'c> {
    context: Context<'c>,
    variables: Scope<'a, Binder<'a>>,
    names: Scope<'a>,
    pub(super) postfix: Postfix<'a>,
}

impl<'a, 'c> Resolver<'a, 'c> {
    pub(super) fn new(context: Context<'c>) -> Self {
        let (variables, names, postfix) = Default::default();
        Resolver { context, variables, names, postfix }
    }

    pub(super) fn emit(&mut self, op: Op<'a>) {
        self.postfix.ops.push(op);
    }

    pub(super) fn open_lambda(&mut self, name: &'a str) {
        self.bind(name, true, false);
    }

    pub(super) fn close_lambda(&mut self) {
        let (name, _) = self.variables.pop();
        self.emit(Op::Lam(name));
    }

    /// Starts the definition of a `let`. Tells whether that may be recursive, and must be closed.
    pub(super) fn open_definition(&mut self, name: &'a str) -> bool {
        let is_defined = self.context.definitions.iter().any(|all| all.get(name).is_some());
        let is_bound = is_defined || self.variables.get_mut(name).is_some_and(|b| b.is_certain);
        let may_recurse = match self.context.options.let_mode {
            // In `let 2 = 2`, the second is the numeral.
            LetMode::Auto => is_bound || !is_digits(name),
            mode => mode == LetMode::Recursive,
        };
        if may_recurse {
            self.bind(name, is_bound, true);
        }
        may_recurse
    }

    pub(super) fn close_definition(&mut self) -> Result<(), Fault> {
        let (name, binder) = self.variables.pop();
        if let Some(outer) = self.variables.get_mut(name) {
            outer.inner_use = outer.inner_use.or(binder.first_use).or(binder.inner_use);
        }
        if binder.first_use.is_none() {
            return Ok(());
        }
        let doubtful = if binder.is_certain { binder.first_use } else { binder.inner_use };
        if let Some(token) = doubtful.filter(|_| self.context.options.let_mode == LetMode::Auto) {
            let name = token.quoted();
            let message = format!("{name} may mean this `let` itself or the {name} further out");
            return Err(token.fault(message).with_hint(
                "say which with `--let recursive` or `--let plain`, or rename one of the two",
            ));
        }
        self.postfix.exists[binder.number as usize] = true;
        self.postfix.ops.extend([Op::Lam(name), Op::Fix]);
        Ok(())
    }

    /// Starts `mu name. [target]`, whose keyword is `mu`.
    pub(super) fn open_mu(
        &mut self,
        mu: Token,
        name: &'a str,
        target: Token<'a>,
    ) -> Result<(), Fault> {
        self.allow_control(mu)?;
        self.names.push(name, ());
        let op = match self.names.index(target.text) {
            Some(index) => Op::Node(TermNode::Name(index)),
            None if target.text == "top" || !self.context.options.no_free_names => {
                Op::FreeName(target.text)
            }
            None => {
                return Err(target
                    .fault(format!("free name {}", target.quoted()))
                    .or_hint(did_you_mean(target.text, self.names.names().chain(["top"])))
                    .with_hint("bind it with `mu`, or write `top` for the toplevel"));
            }
        };
        self.emit(op);
        Ok(())
    }

    pub(super) fn close_mu(&mut self) {
        let (name, ()) = self.names.pop();
        self.emit(Op::Mu(name));
    }

    pub(super) fn variable(&mut self, token: Token<'a>) -> Result<(), Fault> {
        let op = match self.variables.get_mut(token.text) {
            Some(binder) => {
                if binder.is_own_name {
                    binder.first_use.get_or_insert(token);
                }
                Op::Var(binder.number)
            }
            None => self.unbound(token)?,
        };
        self.emit(op);
        Ok(())
    }

    fn bind(&mut self, name: &'a str, is_certain: bool, is_own_name: bool) {
        let (number, first_use, inner_use) = (self.postfix.exists.len() as u32, None, None);
        self.variables.push(name, Binder { number, is_certain, is_own_name, first_use, inner_use });
        self.postfix.exists.push(!is_own_name);
        self.emit(Op::Bind);
    }

    fn unbound(&self, token: Token<'a>) -> Result<Op<'a>, Fault> {
        let Context { options, definitions, defining, .. } = self.context;
        let name = token.text;
        if options.syntax != Syntax::Named && is_digits(name) {
            return self.index(token);
        }
        if defining == Some(name) && !is_digits(name) {
            let message =
                format!("{} uses itself, but a `def` cannot be recursive", token.quoted());
            return Err(token.fault(message).with_hint("a `let` can be"));
        }
        if let Some(term) = definitions.iter().find_map(|all| all.get(name)) {
            return Ok(Op::Defined(term));
        }
        if is_digits(name) {
            let numeral = name.parse().ok().filter(|&n| n <= LARGEST_NUMERAL);
            return numeral.map(Op::Numeral).ok_or_else(|| {
                token
                    .fault(format!("this numeral is too large: the limit is {LARGEST_NUMERAL}"))
                    .with_hint("compute it instead: `9 10` is 10 to the power 9")
            });
        }
        if let Some(prelude) = self.prelude()
            && let Some(term) = prelude.definitions.get(name)
        {
            if prelude.terms.has_mu(term) {
                self.allow_control(token)?;
            }
            return Ok(Op::Prelude(term));
        }
        if options.no_free_variables { Err(self.free_variable(token)) } else { Ok(Op::Free(name)) }
    }

    fn prelude(&self) -> Option<&'static Prelude> {
        self.context.options.prelude.then(|| Prelude::of(self.context.options.calculus))
    }

    fn free_variable(&self, token: Token) -> Fault {
        let Context { options, definitions, defining, .. } = self.context;
        let fault = token.fault(format!("free variable {}", token.quoted()));
        if self.context.is_trial {
            return fault;
        }
        if Prelude::of(options.calculus).definitions.get(token.text).is_some() {
            return fault.with_hint("`--prelude` defines it");
        }
        let tables = definitions.into_iter().chain(self.prelude().map(|all| &all.definitions));
        let known =
            tables.flat_map(Definitions::names).chain(self.variables.names().map(|n| n as _));
        let fault = fault.or_hint(did_you_mean(token.text, known));
        match defining {
            Some(_) => fault.with_hint("a `def` abbreviates a closed term"),
            None => fault.with_hint("bind it with `\\` or `let`: the term must be closed here"),
        }
    }

    /// A de Bruijn index. Under few binders it must be one digit, so that `21` for `2 1` is caught.
    fn index(&self, token: Token) -> Result<Op<'a>, Fault> {
        let (options, depth) = (self.context.options, self.variables.depth() as u32);
        let first = u32::from(options.syntax == Syntax::DeBruijn1);
        let fault = |what| token.fault(format!("{what} index {}", token.quoted()));
        let written: u32 = token.text.parse().map_err(|_| fault("unbound").with_hint(SPACES))?;
        let Some(index) = written.checked_sub(first) else {
            return Err(fault("no").with_hint("`--syntax debruijn` counts from 0"));
        };
        let hint = match index.checked_sub(depth) {
            None => return Ok(Op::Node(TermNode::Var(index))),
            Some(_) if token.text.len() > 1 && depth < FEW_BINDERS => SPACES,
            Some(n) if !options.no_free_variables => return Ok(Op::FreeIndex(n)),
            Some(0) if first == 0 => "`--syntax debruijn1` counts from 1",
            Some(_) => "the term must be closed here",
        };
        Err(fault("unbound").with_hint(hint))
    }

    fn allow_control(&self, token: Token) -> Result<(), Fault> {
        match self.context.options.calculus {
            Calculus::Mu => Ok(()),
            other => Err(token.fault(format!(
                "{} is not part of the calculus {other}: it needs `--calculus mu`",
                token.quoted()
            ))),
        }
    }
}

fn is_digits(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}
