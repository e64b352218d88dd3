//! A typed line as TeX, and a typed name as a label.

use super::expression::{Expression, Operator};
use super::parse::{Line, Role};

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ε eta η theta θ kappa κ lambda λ mu μ nu ν xi ξ rho ρ sigma σ tau τ phi φ chi χ psi ψ omega ω";

/// `sigma_x` is σ with x below it, and so is `sigma1` with 1.
fn split(name: &str) -> (&str, &str) {
    let digits = name.trim_end_matches(|last: char| last.is_ascii_digit()).len();
    let (stem, below) = name.split_once('_').unwrap_or(name.split_at(digits));
    let mut words = GREEK.split(' ').skip_while(|&word| word != stem || !word.is_ascii());
    (words.nth(1).unwrap_or(stem), below)
}

pub fn label(name: &str) -> String {
    match split(name) {
        (_, "") if name.ends_with('_') => name.to_owned(),
        (stem, "") => stem.to_owned(),
        (stem, below) => format!("{stem}_{{{below}}}"),
    }
}

fn symbol(name: &str) -> String {
    let word = |text: &str| {
        if text.chars().count() > 1 {
            format!(r"\mathrm{{{}}}", text.replace('_', r"\_"))
        } else {
            text.replace('_', r"\_")
        }
    };
    match split(name) {
        (stem, "") => word(stem),
        (stem, below) => format!("{}_{{{}}}", word(stem), word(below)),
    }
}

/// How tightly an expression holds together once it is typeset.
fn binding(expression: &Expression) -> u8 {
    match expression {
        Expression::Binary(Operator::Add | Operator::Subtract, _) | Expression::Negated(_) => 1,
        Expression::Binary(Operator::Multiply, _) => 2,
        Expression::Binary(Operator::Divide | Operator::Power, _) => 3,
        Expression::Call(function, _) if function.name == "exp" => 3,
        Expression::Number(number) if format!("{number:?}").contains('e') => 2,
        _ => 4,
    }
}

struct Setter<'a> {
    names: &'a [String],
    state: &'static str,
}

impl Setter<'_> {
    fn held(&self, expression: &Expression, least: u8) -> String {
        let tex = self.tex(expression);
        if binding(expression) < least { format!("({tex})") } else { tex }
    }

    fn tex(&self, expression: &Expression) -> String {
        match expression {
            Expression::Number(number) => match format!("{number:?}").split_once('e') {
                Some((digits, power)) => format!(r"{digits} \cdot 10^{{{power}}}"),
                None => number.to_string(),
            },
            Expression::Constant(_, tex) => (*tex).to_owned(),
            Expression::State => self.state.to_owned(),
            Expression::Time => "t".to_owned(),
            Expression::Parameter(index) => symbol(&self.names[*index]),
            Expression::Negated(inner) => format!("-{}", self.held(inner, 2)),
            Expression::Call(function, inner) => match (function.name, self.tex(inner)) {
                ("sqrt", inner) => format!(r"\sqrt{{{inner}}}"),
                ("abs", inner) => format!("|{inner}|"),
                ("floor", inner) => format!(r"\lfloor {inner} \rfloor "),
                ("exp", _) => format!("e^{{{}}}", self.exponent(inner)),
                (name, inner) => format!(r"\operatorname{{{name}}}({inner})"),
            },
            Expression::Binary(operator, sides) => self.binary(*operator, &sides[0], &sides[1]),
        }
    }

    /// A stacked fraction would be too small to read up there.
    fn exponent(&self, expression: &Expression) -> String {
        match expression {
            Expression::Binary(Operator::Divide, sides) => {
                format!("{}/{}", self.held(&sides[0], 2), self.held(&sides[1], 4))
            }
            other => self.tex(other),
        }
    }

    fn binary(&self, operator: Operator, a: &Expression, b: &Expression) -> String {
        match operator {
            Operator::Below => format!(r"\mathbf 1[{} < {}]", self.tex(a), self.tex(b)),
            Operator::Above => format!(r"\mathbf 1[{} > {}]", self.tex(a), self.tex(b)),
            Operator::Add => format!("{} + {}", self.tex(a), self.held(b, 2)),
            Operator::Subtract => format!("{} - {}", self.tex(a), self.held(b, 2)),
            Operator::Multiply => {
                let (left, right) =
                    (self.held(a, if matches!(a, Expression::Negated(_)) { 1 } else { 2 }), self.held(b, 2));
                // Side by side, two numbers or a number and a fraction would read as one.
                let would_merge =
                    right.starts_with(|first: char| first.is_ascii_digit()) || right.starts_with(r"\frac");
                format!("{left}{}{right}", if would_merge { r" \cdot " } else { r"\," })
            }
            Operator::Divide => format!(r"\frac{{{}}}{{{}}}", self.tex(a), self.tex(b)),
            Operator::Power => format!("{}^{{{}}}", self.held(a, 4), self.exponent(b)),
            Operator::Least => format!(r"\min({}, {})", self.tex(a), self.tex(b)),
            Operator::Greatest => format!(r"\max({}, {})", self.tex(a), self.tex(b)),
        }
    }
}

/// A normal is written with its variance, as everywhere else on the page, so that the square shows.
pub fn equation(line: &Line, names: &[String]) -> String {
    let (subject, state) = match line.role {
        Role::Initial => ("X_0", ""),
        Role::Transition => ("X_t", "X_{t-1}"),
        Role::Observation => ("Y_t", "X_t"),
        Role::Coarse => ("g^0", "X_t"),
    };
    let setter = Setter { names, state };
    let mut arguments: Vec<String> = line.arguments.iter().map(|argument| setter.tex(argument)).collect();
    let name = if line.family.is_normal() {
        arguments[1] = format!("{}^2", setter.held(&line.arguments[1], 4));
        r"\mathcal N".to_owned()
    } else {
        format!(r"\operatorname{{{}}}", line.family.name)
    };
    let factor = line.factor.as_ref().map(|factor| setter.tex(factor) + r"\,").unwrap_or_default();
    format!(
        r"{subject} {} {factor}{name}({})",
        if line.role == Role::Coarse { "=" } else { r"\sim" },
        arguments.join(r",\allowbreak\ ")
    )
}
