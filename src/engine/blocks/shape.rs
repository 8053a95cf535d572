//! The shapes of what a thread has in flight beside the value that it runs.

use crate::base::hash::Map;
use crate::engine::code::Role;
use smallvec::SmallVec;

/// The most messages and receivers in flight at a jump.
pub(in crate::engine) const MOST_ITEMS: usize = 23;
const MOST_SHAPES: usize = 1 << 10;
const MODES: u16 = 3;

/// What specialised code does about thunks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::engine) enum Mode {
    /// Runs them like any closure.
    Plain,
    /// Jumps to each, so that it can be marked.
    Marking,
    /// The same, starting in a thunk that has just been marked.
    Marked,
}

/// A sorted list of roles, and a mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::engine) struct Shape(pub(in crate::engine) u16);

impl Shape {
    pub(in crate::engine) fn index(self) -> usize {
        self.0.into()
    }

    pub(in crate::engine) fn mode(self) -> Mode {
        [Mode::Plain, Mode::Marking, Mode::Marked][usize::from(self.0 % MODES)]
    }

    pub(in crate::engine) fn with(self, mode: Mode) -> Shape {
        Shape(self.0 - self.0 % MODES + mode as u16)
    }
}

type Roles = SmallVec<[Role; 4]>;

#[derive(Default)]
pub(in crate::engine) struct Shapes {
    roles: Vec<Roles>,
    by_roles: Map<Roles, Shape>,
}

impl Shapes {
    /// Gives none if the roles, or the shapes, are too many; or if a role comes twice, since what
    /// piles up would make a new shape each time.
    pub(in crate::engine) fn intern(&mut self, roles: &[Role], mode: Mode) -> Option<Shape> {
        if let Some(shape) = self.by_roles.get(roles) {
            return Some(shape.with(mode));
        }
        let are_distinct = roles.is_sorted_by(|one, next| one < next);
        (are_distinct && roles.len() <= MOST_ITEMS && self.roles.len() < MOST_SHAPES).then(|| {
            let shape = Shape(self.roles.len() as u16 * MODES);
            self.roles.push(roles.into());
            self.by_roles.insert(roles.into(), shape);
            shape.with(mode)
        })
    }

    #[inline]
    pub(in crate::engine) fn roles(&self, shape: Shape) -> &[Role] {
        &self.roles[usize::from(shape.0 / MODES)]
    }

    /// One more than the highest index.
    pub(super) fn bound(&self) -> usize {
        self.roles.len() * usize::from(MODES)
    }
}
