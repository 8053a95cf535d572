//! A term as a plain tree, from which each peer takes its own form.

/// A closed term with de Bruijn indices from 0.
pub enum Tree {
    Var(u32),
    Lam(Box<Tree>),
    App(Box<Tree>, Box<Tree>),
}

impl Tree {
    /// Reads a small closed term as `hocore` prints it.
    pub fn parse(text: &str) -> Tree {
        let mut words = Words::new(text);
        let tree = term(&mut words, &mut Vec::new());
        assert_eq!(words.peek(), "", "in {text}");
        tree
    }
}

fn term<'a>(words: &mut Words<'a>, scope: &mut Vec<&'a str>) -> Tree {
    if words.skip("\\") {
        return abstraction(words, scope);
    }
    let mut tree = atom(words, scope);
    while !matches!(words.peek(), "" | ")") {
        tree = Tree::App(tree.into(), atom(words, scope).into());
    }
    tree
}

fn abstraction<'a>(words: &mut Words<'a>, scope: &mut Vec<&'a str>) -> Tree {
    scope.push(words.take());
    let body = if words.skip(".") { term(words, scope) } else { abstraction(words, scope) };
    scope.pop();
    Tree::Lam(body.into())
}

fn atom<'a>(words: &mut Words<'a>, scope: &mut Vec<&'a str>) -> Tree {
    if words.skip("(") {
        let tree = term(words, scope);
        words.expect(")");
        return tree;
    }
    let name = words.take();
    Tree::Var(scope.iter().rev().position(|&bound| bound == name).expect("a bound name") as u32)
}

/// The names and signs of a text. After the last comes the empty word.
pub struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    pub fn new(text: &'a str) -> Self {
        Words(text.trim())
    }

    pub fn peek(&self) -> &'a str {
        let is_sign = |c: char| !c.is_alphanumeric() && c != '_';
        &self.0[..self.0.find(is_sign).map_or(self.0.len(), |at| at.max(1))]
    }

    pub fn take(&mut self) -> &'a str {
        let word = self.peek();
        self.0 = self.0[word.len()..].trim_start();
        word
    }

    /// Takes `word` if it comes next.
    pub fn skip(&mut self, word: &str) -> bool {
        let found = self.peek() == word;
        if found {
            self.take();
        }
        found
    }

    pub fn expect(&mut self, word: &str) {
        assert_eq!(self.take(), word);
    }
}
