//! Native machines with no processes in them: Krivine's by name, and CEK by value. They run flat
//! code on an array stack, with linked environments under a copying collector.

use crate::syntax::Tree;

/// Fewer bindings than this are never collected.
const SMALLEST_HEAP: usize = 1 << 15;
/// The heap may grow to this many times what was live.
const GROWTH: usize = 3;
/// The environment with no binding.
const EMPTY: u32 = 0;
/// In place of its code, marks a binding that the collector has moved.
const MOVED: u32 = u32::MAX;

/// The function of an application, and the body of an abstraction, are the next instruction.
#[derive(Clone, Copy)]
enum Op {
    Access(u32),
    Grab,
    /// With the address of the argument.
    Push(u32),
    /// With the index of an argument that is a variable, which needs no new closure.
    PushVariable(u32),
}

#[derive(Clone, Copy, Default)]
struct Closure {
    code: u32,
    env: u32,
}

#[derive(Clone, Copy, Default)]
struct Binding {
    value: Closure,
    outer: u32,
}

/// How a run ended.
pub struct Halt {
    /// The value, if it is a boolean.
    pub answer: Option<bool>,
    /// The steps that the encoding of this run takes.
    pub steps: u64,
}

pub struct Machine {
    code: Vec<Op>,
    is_by_value: bool,
}

impl Machine {
    pub fn new(tree: &Tree, is_by_value: bool) -> Self {
        let mut machine = Machine { code: Vec::new(), is_by_value };
        machine.compile(tree);
        machine
    }

    fn compile(&mut self, tree: &Tree) {
        match tree {
            Tree::Var(index) => self.code.push(Op::Access(*index)),
            Tree::Lam(body) => {
                self.code.push(Op::Grab);
                self.compile(body);
            }
            Tree::App(function, argument) => match **argument {
                Tree::Var(index) if !self.is_by_value => {
                    self.code.push(Op::PushVariable(index));
                    self.compile(function);
                }
                _ => {
                    let push = self.code.len();
                    self.code.push(Op::Push(0));
                    self.compile(function);
                    self.code[push] = Op::Push(self.code.len() as u32);
                    self.compile(argument);
                }
            },
        }
    }

    pub fn run(&self) -> Halt {
        let (value, steps) = if self.is_by_value { cek(&self.code) } else { krivine(&self.code) };
        let answer = match self.code[value.code as usize..] {
            [Op::Grab, Op::Grab, Op::Access(index @ 0..=1), ..] => Some(index == 1),
            _ => None,
        };
        Halt { answer, steps }
    }
}

/// The encoding takes one step to push, two to grab, and one to find the stack empty.
fn krivine(code: &[Op]) -> (Closure, u64) {
    let (mut heap, mut stack) = (Heap::new(), Vec::new());
    let (mut now, mut steps) = (Closure::default(), 1);
    loop {
        let argument = match code[now.code as usize] {
            Op::Push(code) => Closure { code, env: now.env },
            Op::PushVariable(index) => heap.get(now.env, index),
            Op::Access(index) => {
                now = heap.get(now.env, index);
                continue;
            }
            Op::Grab => {
                let Some(argument) = stack.pop() else { return (now, steps) };
                now = heap.enter(now, argument);
                steps += 2;
                if heap.is_full() {
                    now.env = heap.collect(now.env, stack.iter_mut());
                }
                continue;
            }
        };
        stack.push(argument);
        now.code += 1;
        steps += 1;
    }
}

/// The encoding takes one step to push, two to return a value, and one to find the stack empty.
fn cek(code: &[Op]) -> (Closure, u64) {
    // Each frame is a function that waits for its argument, or else an argument to evaluate.
    let (mut heap, mut stack) = (Heap::new(), Vec::<(Closure, bool)>::new());
    let (mut now, mut steps) = (Closure::default(), 1);
    loop {
        let value = match code[now.code as usize] {
            Op::Push(code) => {
                stack.push((Closure { code, env: now.env }, false));
                now.code += 1;
                steps += 1;
                continue;
            }
            Op::Access(index) => heap.get(now.env, index),
            _ => now,
        };
        match stack.last_mut() {
            None => return (value, steps),
            Some(frame @ (_, false)) => now = std::mem::replace(frame, (value, true)).0,
            Some(&mut (function, true)) => {
                stack.pop();
                now = heap.enter(function, value);
                if heap.is_full() {
                    now.env = heap.collect(now.env, stack.iter_mut().map(|frame| &mut frame.0));
                }
            }
        }
        steps += 2;
    }
}

struct Heap {
    bindings: Vec<Binding>,
    /// The other half, kept for its memory.
    old: Vec<Binding>,
    limit: usize,
}

impl Heap {
    fn new() -> Self {
        Heap { bindings: vec![Binding::default()], old: Vec::new(), limit: SMALLEST_HEAP }
    }

    fn get(&self, env: u32, index: u32) -> Closure {
        let mut binding = &self.bindings[env as usize];
        for _ in 0..index {
            binding = &self.bindings[binding.outer as usize];
        }
        binding.value
    }

    /// The body of `function`, with its variable bound to `value`.
    fn enter(&mut self, function: Closure, value: Closure) -> Closure {
        let env = self.bindings.len() as u32;
        self.bindings.push(Binding { value, outer: function.env });
        Closure { code: function.code + 1, env }
    }

    fn is_full(&self) -> bool {
        self.bindings.len() >= self.limit
    }

    /// Cheney's algorithm. Gives the new place of `env`.
    #[cold]
    fn collect<'a>(&mut self, env: u32, stack: impl Iterator<Item = &'a mut Closure>) -> u32 {
        let (mut from, mut to) =
            (std::mem::take(&mut self.bindings), std::mem::take(&mut self.old));
        to.clear();
        forward(&mut from, &mut to, EMPTY);
        let (env, mut depth) = (forward(&mut from, &mut to, env), 0);
        for closure in stack {
            closure.env = forward(&mut from, &mut to, closure.env);
            depth += 1;
        }
        let mut scanned = 1;
        while let Some(&Binding { mut value, outer }) = to.get(scanned) {
            value.env = forward(&mut from, &mut to, value.env);
            to[scanned] = Binding { value, outer: forward(&mut from, &mut to, outer) };
            scanned += 1;
        }
        *self =
            Heap { limit: SMALLEST_HEAP.max(GROWTH * (scanned + depth)), bindings: to, old: from };
        env
    }
}

/// The place of `env` in `to`, where it is copied if it is not there yet.
fn forward(from: &mut [Binding], to: &mut Vec<Binding>, env: u32) -> u32 {
    let binding = &mut from[env as usize];
    if binding.value.code != MOVED {
        let place = to.len() as u32;
        to.push(*binding);
        (binding.value.code, binding.outer) = (MOVED, place);
    }
    binding.outer
}
