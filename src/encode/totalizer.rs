//! Counts true literals in unary: the totalizer of Bailleux and Boufkhad, grown on demand.
//!
//! It is our own because a certificate is checked against these very clauses, so their order
//! and numbering must not change with another crate's release.

use super::{Cnf, FALSE, Lit, TRUE};

#[derive(Clone, Debug)]
pub struct Totalizer {
    inputs: usize,
    /// `outputs[k]` is implied by more than `k` true inputs.
    outputs: Vec<Lit>,
    halves: Option<Box<[Totalizer; 2]>>,
}

impl Cnf {
    /// Adds clauses that let at most `count` of `literals` be false.
    pub fn allow_failures(&mut self, literals: &[Lit], count: usize) {
        if count == 0 {
            return literals.iter().for_each(|&literal| self.add([literal]));
        }
        let failures: Vec<Lit> = literals.iter().map(|literal| -literal).collect();
        let bound = Totalizer::new(&failures).at_most(count, self);
        self.add([bound]);
    }
}

impl Totalizer {
    pub fn new(inputs: &[Lit]) -> Self {
        if inputs.len() <= 1 {
            return Self { inputs: inputs.len(), outputs: inputs.to_vec(), halves: None };
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        Self {
            inputs: inputs.len(),
            outputs: Vec::new(),
            halves: Some(Box::new([Self::new(left), Self::new(right)])),
        }
    }

    /// A literal that, when true, allows at most `count` true inputs.
    pub fn at_most(&mut self, count: usize, cnf: &mut Cnf) -> Lit {
        self.grow(count + 1, cnf);
        -self.at_least(count + 1)
    }

    fn at_least(&self, count: usize) -> Lit {
        if count == 0 { TRUE } else { self.outputs.get(count - 1).copied().unwrap_or(FALSE) }
    }

    fn grow(&mut self, outputs: usize, cnf: &mut Cnf) {
        let outputs = outputs.min(self.inputs);
        let Some([left, right]) = self.halves.as_deref_mut().filter(|_| outputs > self.outputs.len()) else {
            return;
        };
        left.grow(outputs, cnf);
        right.grow(outputs, cnf);
        for sum in self.outputs.len() + 1..=outputs {
            let output = cnf.fresh();
            for from_left in sum.saturating_sub(right.inputs)..=sum.min(left.inputs) {
                cnf.add([-left.at_least(from_left), -right.at_least(sum - from_left), output]);
            }
            self.outputs.push(output);
        }
    }
}
