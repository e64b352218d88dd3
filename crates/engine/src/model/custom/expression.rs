//! Arithmetic on the state, the time and named parameters, worked out for a batch of states at a time.

use numbers::{exp_in_place, fill, update};

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Number(f64),
    /// With its TeX.
    Constant(f64, &'static str),
    State,
    Time,
    /// By its place among the model's names.
    Parameter(usize),
    Negated(Box<Expression>),
    Call(&'static Function, Box<Expression>),
    Binary(Operator, Box<[Expression; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Below,
    Above,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Least,
    Greatest,
}

#[derive(Debug)]
pub struct Function {
    pub name: &'static str,
    apply: fn(f64) -> f64,
}

impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

pub static FUNCTIONS: [Function; 11] = [
    Function { name: "exp", apply: libm::exp },
    Function { name: "log", apply: libm::log },
    Function { name: "sqrt", apply: f64::sqrt },
    Function { name: "abs", apply: f64::abs },
    Function { name: "sin", apply: libm::sin },
    Function { name: "cos", apply: libm::cos },
    Function { name: "tan", apply: libm::tan },
    Function { name: "atan", apply: libm::atan },
    Function { name: "tanh", apply: libm::tanh },
    Function { name: "logistic", apply: |x| (1.0 + libm::exp(-x)).recip() },
    Function { name: "floor", apply: f64::floor },
];

impl Operator {
    /// A NaN always comes out again, so that none is hidden.
    fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Below => f64::from(a < b),
            Self::Above => f64::from(a > b),
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b == 2.0 => a * a,
            Self::Power => libm::pow(a, b),
            Self::Least => a.min(b),
            Self::Greatest => a.max(b),
        }
    }

    fn apply_to_each(self, a: &mut [f64], b: &[f64]) {
        match self {
            Self::Add => update(a, b, |a, b| a + b),
            Self::Subtract => update(a, b, |a, b| a - b),
            Self::Multiply => update(a, b, |a, b| a * b),
            Self::Divide => update(a, b, |a, b| a / b),
            _ => a.iter_mut().zip(b).for_each(|(a, &b)| *a = self.apply(*a, b)),
        }
    }
}

/// What an expression comes to. One that does not use the state is worked out only once.
pub enum Value {
    Same(f64),
    Each(Vec<f64>),
}

impl Value {
    #[inline(always)]
    pub fn at(&self, index: usize) -> f64 {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[index],
        }
    }
}

pub struct Batch<'a> {
    pub states: &'a [f64],
    pub time: f64,
    pub parameters: &'a [f64],
    /// Buffers to use again, so that a step allocates nothing.
    pub spare: &'a mut Vec<Vec<f64>>,
}

impl Batch<'_> {
    pub fn evaluate(&mut self, expression: &Expression) -> Value {
        match expression {
            Expression::Number(value) | Expression::Constant(value, _) => Value::Same(*value),
            Expression::Time => Value::Same(self.time),
            Expression::Parameter(index) => Value::Same(self.parameters[*index]),
            Expression::State => {
                let mut values = self.buffer();
                values.copy_from_slice(self.states);
                Value::Each(values)
            }
            Expression::Negated(inner) => {
                let inner = self.evaluate(inner);
                self.combine(Operator::Multiply, inner, Value::Same(-1.0))
            }
            Expression::Call(function, inner) => match self.evaluate(inner) {
                Value::Same(value) => Value::Same((function.apply)(value)),
                Value::Each(mut values) => {
                    if function.name == "exp" {
                        exp_in_place(&mut values);
                    } else {
                        values.iter_mut().for_each(|value| *value = (function.apply)(*value));
                    }
                    Value::Each(values)
                }
            },
            Expression::Binary(operator, sides) => {
                let (a, b) = (self.evaluate(&sides[0]), self.evaluate(&sides[1]));
                self.combine(*operator, a, b)
            }
        }
    }

    fn combine(&mut self, operator: Operator, a: Value, b: Value) -> Value {
        match (operator, a, b) {
            (_, Value::Same(a), Value::Same(b)) => Value::Same(operator.apply(a, b)),
            (Operator::Power, Value::Each(mut a), Value::Same(2.0)) => {
                update(&mut a, self.states, |a, _| a * a);
                Value::Each(a)
            }
            (_, a, b) => {
                let (mut a, b) = (self.spread(a), self.spread(b));
                operator.apply_to_each(&mut a, &b);
                self.spare.push(b);
                Value::Each(a)
            }
        }
    }

    fn buffer(&mut self) -> Vec<f64> {
        let mut buffer = self.spare.pop().unwrap_or_default();
        buffer.resize(self.states.len(), 0.0);
        buffer
    }

    /// A number for each state.
    pub fn spread(&mut self, value: Value) -> Vec<f64> {
        match value {
            Value::Each(values) => values,
            Value::Same(value) => {
                let mut values = self.buffer();
                fill(&mut values, value);
                values
            }
        }
    }

    pub fn recycle(&mut self, value: Value) {
        if let Value::Each(values) = value {
            self.spare.push(values);
        }
    }
}
