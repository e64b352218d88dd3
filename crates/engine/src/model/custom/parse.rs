//! Reads one line of a model, such as `Normal(a*x + sin(t), s)`, by recursive descent.
//!
//! The expression crates work out one number at a time, and give neither a tree to typeset nor the place of an error.

use super::expression::{Expression, FUNCTIONS, Operator};
use super::family::{FAMILIES, Family, Smoothness};
use numbers::text::excerpt;

pub const LONGEST_LINE: usize = 500;
pub const DEEPEST: usize = 32;
pub const MOST_NAMES: usize = 20;
const LONGEST_NAME: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Initial,
    Transition,
    Observation,
    Coarse,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Initial, Self::Transition, Self::Observation, Self::Coarse];

    /// Its field in a scene.
    pub fn field(self) -> &'static str {
        ["initial", "transition", "observation", "coarseObservation"][self as usize]
    }

    pub fn title(self) -> &'static str {
        ["Initial", "Transition", "Observation", "Cheaper observation"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub role: Role,
    pub text: String,
    /// What the cheaper observation's density is multiplied by.
    pub factor: Option<Expression>,
    pub family: &'static Family,
    pub arguments: Vec<Expression>,
}

/// The rest of a sentence that starts with the line's name.
type Outcome<T> = Result<T, String>;

struct Parser<'a> {
    characters: Vec<char>,
    place: usize,
    depth: usize,
    role: Role,
    names: &'a mut Vec<String>,
}

/// New free names are added to `names`.
pub fn parse(text: &str, role: Role, names: &mut Vec<String>) -> Outcome<Line> {
    if text.chars().nth(LONGEST_LINE).is_some() {
        return Err(format!("must be at most {LONGEST_LINE} characters long"));
    }
    // What pasting from a paper brings with it.
    let plain = |character| match character {
        '−' | '–' => '-',
        '×' | '·' => '*',
        other => other,
    };
    let mut parser =
        Parser { characters: text.chars().map(plain).collect(), place: 0, depth: 0, role, names };
    let factor = parser.factor()?;
    let family = parser.family()?;
    let arguments = parser.arguments(family.arguments.len(), &family.signature())?;
    match parser.peek() {
        None => Ok(Line { role, text: text.to_owned(), factor, family, arguments }),
        Some(_) => parser.fail("nothing may follow the distribution"),
    }
}

fn binary(operator: Operator, a: Expression, b: Expression) -> Expression {
    Expression::Binary(operator, Box::new([a, b]))
}

impl Parser<'_> {
    fn fail<T>(&self, why: impl std::fmt::Display) -> Outcome<T> {
        self.fail_at(self.place, why)
    }

    fn fail_at<T>(&self, place: usize, why: impl std::fmt::Display) -> Outcome<T> {
        Err(format!("cannot be read at character {}: {why}", place + 1))
    }

    /// The next character that is not a space.
    fn peek(&mut self) -> Option<char> {
        self.take_while(char::is_whitespace);
        self.characters.get(self.place).copied()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> String {
        let taken: String = self.characters[self.place..].iter().take_while(|&&next| belongs(next)).collect();
        self.place += taken.chars().count();
        taken
    }

    fn accept(&mut self, sign: &str) -> bool {
        self.peek();
        let is_next =
            sign.chars().eq(self.characters[self.place..].iter().copied().take(sign.chars().count()));
        self.place += if is_next { sign.chars().count() } else { 0 };
        is_next
    }

    fn close(&mut self, wanted: &str) -> Outcome<()> {
        match self.accept(")") {
            true => Ok(()),
            false if self.peek().is_some_and(|next| next.is_alphanumeric() || next == '(') => {
                self.fail("an operator is missing; write * to multiply")
            }
            false => self.fail(wanted),
        }
    }

    /// A number or a name, and a `*`, before the cheaper observation's distribution.
    fn factor(&mut self) -> Outcome<Option<Expression>> {
        let has_one = self.characters.iter().find(|&&sign| sign == '*' || sign == '(') == Some(&'*');
        if !has_one || self.role != Role::Coarse {
            return Ok(None);
        }
        match (self.atom()?, self.accept("*")) {
            (factor @ (Expression::Number(_) | Expression::Parameter(_)), true) => Ok(Some(factor)),
            _ => self.fail_at(0, "the factor must be one number or one parameter"),
        }
    }

    fn family(&mut self) -> Outcome<&'static Family> {
        self.peek();
        let (start, is_observed) = (self.place, matches!(self.role, Role::Observation | Role::Coarse));
        let fits = |family: &&Family| is_observed || family.smoothness != Smoothness::Counts;
        match Family::named(&self.take_while(|next| next.is_alphabetic() || matches!(next, '-' | '_'))) {
            Some(family) if fits(&family) => Ok(family),
            Some(family) => self.fail_at(
                start,
                format!("{} is for observations only, as the state is continuous", family.name),
            ),
            None => {
                let names: Vec<&str> = FAMILIES.iter().filter(fits).map(|family| family.name).collect();
                self.fail_at(start, format!("it must start with one of {}", names.join(", ")))
            }
        }
    }

    fn arguments(&mut self, count: usize, signature: &str) -> Outcome<Vec<Expression>> {
        let usage = format!("it is written {signature}");
        if !self.accept("(") {
            return self.fail(usage);
        }
        let mut arguments = vec![self.comparison()?];
        while arguments.len() < count {
            if !self.accept(",") {
                let place = self.place;
                self.close(&usage)?;
                return self.fail_at(place, usage);
            }
            arguments.push(self.comparison()?);
        }
        let has_more = self.peek() == Some(',');
        self.close(if has_more { &usage } else { "a closing bracket is missing" })?;
        Ok(arguments)
    }

    fn chain(
        &mut self,
        signs: [(&str, Operator); 2],
        part: fn(&mut Self) -> Outcome<Expression>,
    ) -> Outcome<Expression> {
        let mut whole = part(self)?;
        while let Some(&(_, operator)) = signs.iter().find(|(sign, _)| self.accept(sign)) {
            whole = binary(operator, whole, part(self)?);
        }
        Ok(whole)
    }

    fn comparison(&mut self) -> Outcome<Expression> {
        self.chain([("<", Operator::Below), (">", Operator::Above)], Self::sum)
    }

    fn sum(&mut self) -> Outcome<Expression> {
        self.chain([("+", Operator::Add), ("-", Operator::Subtract)], Self::product)
    }

    fn product(&mut self) -> Outcome<Expression> {
        self.chain([("*", Operator::Multiply), ("/", Operator::Divide)], Self::signed)
    }

    /// Every way of going deeper passes through here.
    fn signed(&mut self) -> Outcome<Expression> {
        if self.depth == DEEPEST {
            return self.fail(format!("it may nest at most {DEEPEST} deep"));
        }
        self.depth += 1;
        let expression = if self.accept("-") {
            Expression::Negated(Box::new(self.signed()?))
        } else if self.accept("+") {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(expression)
    }

    fn power(&mut self) -> Outcome<Expression> {
        let base = self.atom()?;
        Ok(if self.accept("^") || self.accept("**") {
            binary(Operator::Power, base, self.signed()?)
        } else if self.accept("²") {
            binary(Operator::Power, base, Expression::Number(2.0))
        } else {
            base
        })
    }

    fn atom(&mut self) -> Outcome<Expression> {
        match self.peek() {
            Some('0'..='9' | '.') => self.number(),
            Some(letter) if is_letter(letter) => self.name(),
            _ if self.accept("(") => {
                let inner = self.comparison()?;
                self.close("a closing bracket is missing").map(|()| inner)
            }
            _ => self.fail("a number, a name or a bracket must come here"),
        }
    }

    fn number(&mut self) -> Outcome<Expression> {
        let start = self.place;
        let mut text = self.take_while(|next| next.is_ascii_digit() || next == '.');
        let marks = match self.characters[self.place..] {
            ['e' | 'E', '0'..='9', ..] => 1,
            ['e' | 'E', '+' | '-', '0'..='9', ..] => 2,
            _ => 0,
        };
        text.extend(&self.characters[self.place..][..marks]);
        self.place += marks;
        text += &self.take_while(|next| next.is_ascii_digit());
        match text.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(Expression::Number(number)),
            _ => self.fail_at(start, format!("{} is not a finite number", excerpt(&text))),
        }
    }

    fn name(&mut self) -> Outcome<Expression> {
        let start = self.place;
        let name = self.take_while(|next| is_letter(next) || next.is_ascii_digit() || next == '_');
        let spelt = if name == "ln" { "log" } else { &name };
        if let Some(function) = FUNCTIONS.iter().find(|function| function.name == spelt) {
            return Ok(Expression::Call(
                function,
                Box::new(self.arguments(1, &format!("{name}(x)"))?.remove(0)),
            ));
        }
        match spelt {
            "min" | "max" => {
                let mut sides = self.arguments(2, &format!("{name}(a, b)"))?;
                Ok(binary(
                    if name == "min" { Operator::Least } else { Operator::Greatest },
                    sides.remove(0),
                    sides.remove(0),
                ))
            }
            _ if self.peek() == Some('(') => {
                let names: Vec<&str> = FUNCTIONS.iter().map(|function| function.name).collect();
                self.fail_at(
                    start,
                    format!(
                        "{} is not one of the functions {}, min and max; write * to multiply",
                        excerpt(&name),
                        names.join(", ")
                    ),
                )
            }
            "x" if self.role == Role::Initial => self.fail_at(start, "there is no state x before the first"),
            "x" => Ok(Expression::State),
            "t" => Ok(Expression::Time),
            "pi" | "π" => Ok(Expression::Constant(std::f64::consts::PI, r"\pi ")),
            "e" => Ok(Expression::Constant(std::f64::consts::E, "e")),
            // As parameters these would quietly mean something other than what was meant.
            "X" | "X_t" | "x_t" | "y" | "Y" | "y_t" | "Y_t" => {
                self.fail_at(start, "write x for the state; observations cannot be used")
            }
            _ => self.parameter(name, start),
        }
    }

    fn parameter(&mut self, name: String, start: usize) -> Outcome<Expression> {
        match self.names.iter().position(|known| *known == name) {
            Some(index) => Ok(Expression::Parameter(index)),
            None if name.chars().count() > LONGEST_NAME => {
                self.fail_at(start, format!("a name may have at most {LONGEST_NAME} characters"))
            }
            None if self.names.len() == MOST_NAMES => {
                self.fail_at(start, format!("a model may have at most {MOST_NAMES} parameters"))
            }
            None => {
                self.names.push(name);
                Ok(Expression::Parameter(self.names.len() - 1))
            }
        }
    }
}

fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic()
        || matches!(character, 'α'..='ω' | 'Γ' | 'Δ' | 'Θ' | 'Λ' | 'Σ' | 'Φ' | 'Ψ' | 'Ω')
}

/// What a name stands for, if it is one of the language's own and so cannot be a parameter's.
pub fn meaning_of(name: &str) -> Option<&'static str> {
    match name {
        "x" => Some("the state"),
        "t" => Some("the time"),
        "e" => Some("the constant 2.718…"),
        "pi" | "π" => Some("the constant 3.141…"),
        "min" | "max" => Some("a function"),
        _ => FUNCTIONS.iter().any(|function| function.name == name).then_some("a function"),
    }
}
