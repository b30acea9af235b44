//! The short steps between butterflies, whose weights come from a table and so are in no graph.
//!
//! Each is stated as a formula. Conjugates and negations become the signs of the instructions that
//! use them, products are fused into sums, and a value that is needed twice is computed once.

use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

/// The text of the generated module, but for its header.
pub(super) fn source() -> String {
    let [a, b, w] = ["a", "b", "w"].map(Complex::named);
    let [x, y, weight] = ["x", "y", "weight"].map(|name| Expression::Input(name.to_owned()));
    let turned = w.clone() * (a.clone() - b.clone().conj());
    let untangled = [b.clone().conj() + turned.clone(), (a.clone() - turned).conj()];
    let [p, q] = ["x", "w"].map(|name| move |at: usize| Expression::Input(format!("{name}[{at}]")));
    let dot = |len: usize| (1..len).fold(p(0) * q(0), |sum, at| sum + p(at) * q(at));
    let steps = [
        single_function("Σ x w.", "dot_product<V: Lanes>(x: [V; 4], w: [V; 4]) -> V", &dot(4)),
        function(
            "x + weight y, and x − weight y.",
            "weighted_butterfly<V: Lanes>(x: V, y: V, weight: V) -> [V; 2]",
            &[[x.clone() + y.clone() * weight.clone(), x - y * weight]],
        ),
        function(
            "a w.",
            "product<V: Lanes>(a: [V; 2], w: [V; 2]) -> [V; 2]",
            &[(a.clone() * w.clone()).0],
        ),
        function(
            "conj(a) w.",
            "conjugate_product<V: Lanes>(a: [V; 2], w: [V; 2]) -> [V; 2]",
            &[(a.clone().conj() * w.clone()).0],
        ),
        function(
            "a + b w, which for a small b is nearly as accurate as a.",
            "nudge<V: Lanes>(a: [V; 2], w: [V; 2], b: [V; 2]) -> [V; 2]",
            &[a.plus_product(b, w).0],
        ),
        function(
            "conj(b) + t and conj(a − t), for t = w (a − conj(b)).",
            "untangle<V: Lanes>(a: [V; 2], b: [V; 2], w: [V; 2]) -> [[V; 2]; 2]",
            &untangled.map(|bin| bin.0),
        ),
    ];
    "use crate::engine::kernels::lanes::Lanes;\n".to_owned() + &steps.concat()
}

/// A real formula.
#[derive(Clone)]
enum Expression {
    Input(String),
    Negative(Rc<Expression>),
    Sum(Rc<[Expression; 2]>),
    Product(Rc<[Expression; 2]>),
}

impl Neg for Expression {
    type Output = Self;
    fn neg(self) -> Self {
        Self::Negative(Rc::new(self))
    }
}

impl Add for Expression {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::Sum(Rc::new([self, other]))
    }
}

impl Sub for Expression {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Expression {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::Product(Rc::new([self, other]))
    }
}

impl Expression {
    /// What is left without its leading negations, and whether those change its sign.
    fn unsigned(&self) -> (&Self, bool) {
        let Self::Negative(inner) = self else { return (self, false) };
        let (inner, negated) = inner.unsigned();
        (inner, !negated)
    }
}

/// A real and an imaginary part.
#[derive(Clone)]
struct Complex([Expression; 2]);

impl Complex {
    fn named(name: &str) -> Self {
        Complex([0, 1].map(|part| Expression::Input(format!("{name}[{part}]"))))
    }

    fn conj(self) -> Self {
        let [re, im] = self.0;
        Complex([re, -im])
    }

    /// Adds each of the four products in turn, so that all are fused.
    fn plus_product(self, Complex([a, b]): Self, Complex([c, d]): Self) -> Self {
        let [re, im] = self.0;
        Complex([re + a.clone() * c.clone() - b.clone() * d.clone(), im + a * d + b * c])
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, Complex([c, d]): Self) -> Self {
        let [a, b] = self.0;
        Complex([a + c, b + d])
    }
}

impl Sub for Complex {
    type Output = Self;
    fn sub(self, Complex([c, d]): Self) -> Self {
        self + Complex([-c, -d])
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, Complex([c, d]): Self) -> Self {
        let [a, b] = self.0;
        Complex([a.clone() * c.clone() - b.clone() * d.clone(), a * d + b * c])
    }
}

/// The instructions of a function. The result of each is named for its position.
#[derive(Default)]
struct Instructions(Vec<String>);

impl Instructions {
    /// The name of `expression`, or of its negative.
    fn compute(&mut self, expression: &Expression, negated: bool) -> String {
        let (text, negated) = match expression {
            Expression::Input(name) if !negated => return name.clone(),
            Expression::Input(name) => (name.clone(), true),
            Expression::Negative(inner) => return self.compute(inner, !negated),
            Expression::Sum(terms) => self.sum(terms, negated),
            Expression::Product(factors) => {
                let [(a, minus_a), (b, minus_b)] = factors.each_ref().map(|f| self.operand(f));
                (format!("{a} * {b}"), negated ^ minus_a ^ minus_b)
            }
        };
        let text = if negated { format!("-({text})") } else { text };
        let at = self.0.iter().position(|known| *known == text).unwrap_or_else(|| {
            self.0.push(text);
            self.0.len() - 1
        });
        format!("t{at}")
    }

    fn into_function(self, doc: &str, signature: &str, result: &str) -> String {
        let statement = |(at, text)| format!("    let t{at} = {text};\n");
        let body: String = self.0.iter().enumerate().map(statement).collect();
        format!("\n/// {doc}\n#[inline(always)]\npub fn {signature} {{\n{body}    {result}\n}}\n")
    }

    /// A name, and whether `expression` is its negative.
    fn operand(&mut self, expression: &Expression) -> (String, bool) {
        let (unsigned, negated) = expression.unsigned();
        (self.compute(unsigned, false), negated)
    }

    /// One instruction, and whether it must still be negated.
    fn sum(&mut self, [first, second]: &[Expression; 2], negated: bool) -> (String, bool) {
        let (a, minus_a) = self.operand(first);
        let (forms, minus_b) = if let (Expression::Product(factors), minus) = second.unsigned() {
            let [(b, minus_b), (c, minus_c)] = factors.each_ref().map(|f| self.operand(f));
            let methods = ["mul_add", "neg_mul_add", "mul_sub"];
            (methods.map(|method| format!("{b}.{method}({c}, {a})")), minus ^ minus_b ^ minus_c)
        } else {
            let (b, minus_b) = self.operand(second);
            ([format!("{a} + {b}"), format!("{a} - {b}"), format!("{b} - {a}")], minus_b)
        };
        let [sum, first_less_second, second_less_first] = forms;
        match (minus_a ^ negated, minus_b ^ negated) {
            (false, false) => (sum, false),
            (false, true) => (first_less_second, false),
            (true, false) => (second_less_first, false),
            (true, true) => (sum, true),
        }
    }
}

/// A function that returns one pair, or an array of pairs.
fn function(doc: &str, signature: &str, results: &[[Expression; 2]]) -> String {
    let mut instructions = Instructions::default();
    let mut pair = |parts: &[Expression; 2]| {
        format!("[{}]", parts.each_ref().map(|part| instructions.compute(part, false)).join(", "))
    };
    let pairs = results.iter().map(&mut pair).collect::<Vec<_>>().join(", ");
    let result = if results.len() == 1 { pairs } else { format!("[{pairs}]") };
    instructions.into_function(doc, signature, &result)
}

/// A function that returns one value.
fn single_function(doc: &str, signature: &str, result: &Expression) -> String {
    let mut instructions = Instructions::default();
    instructions.compute(result, false);
    let last = instructions.0.pop().expect("the formula computes something");
    instructions.into_function(doc, signature, &last)
}
