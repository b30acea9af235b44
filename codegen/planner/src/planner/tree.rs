//! The rules that a solution uses, for people to read.

use std::fmt;

use crate::collecting::Collecting;
use crate::formula::Factored;

/// A transform, its rule, and its distinct sub-transforms. It prints as indented lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// The transform's name in the formula.
    pub transform: String,
    /// The rule that factors it.
    pub rule: &'static str,
    /// Empty for a transform that an earlier branch has already shown in full.
    pub children: Vec<Tree>,
}

impl Tree {
    /// The tree of the transforms inside a formula that only wires them up.
    pub(super) fn of(whole: &Factored) -> Tree {
        Tree::grow(whole, &mut Vec::new())
    }

    fn grow<'a>(part: &'a Factored, shown: &mut Vec<&'a Factored>) -> Tree {
        let parts = part.formula.parts();
        if let [only] = parts[..]
            && part.rule == super::axis::WIRING
        {
            return Tree::grow(only, shown);
        }
        let is_new = !shown.iter().any(|other| std::ptr::eq(*other, part));
        shown.push(part);
        let children = parts
            .into_iter()
            .filter(|_| is_new)
            .map(|child| Tree::grow(child, shown))
            .collect_vec();
        Tree { transform: part.name.clone(), rule: part.rule, children }
    }

    fn write(&self, f: &mut fmt::Formatter<'_>, depth: usize) -> fmt::Result {
        write!(f, "{:1$}{2}: {3}", "", 2 * depth, self.transform, self.rule)?;
        self.children.iter().try_for_each(|child| {
            writeln!(f)?;
            child.write(f, depth + 1)
        })
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write(f, 0)
    }
}
