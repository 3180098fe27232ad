//! Clauses, numbered as in DIMACS.

use std::io::Write;

/// A variable from 1, negative if negated.
pub type Lit = i32;

/// A constant. `Cnf::add` folds it away, so an encoder need not treat known values apart.
pub const TRUE: Lit = Lit::MAX;
pub const FALSE: Lit = -TRUE;

#[derive(Clone, Debug, Default)]
pub struct Cnf {
    variables: Lit,
    /// Each clause ends with 0.
    literals: Vec<Lit>,
    /// Every clause ever added, also those since drained.
    added: usize,
}

impl Cnf {
    pub fn fresh(&mut self) -> Lit {
        self.variables += 1;
        self.variables
    }

    pub fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        let start = self.literals.len();
        for literal in clause {
            match literal {
                TRUE => return self.literals.truncate(start),
                FALSE => {}
                _ => self.literals.push(literal),
            }
        }
        self.literals.push(0);
        self.added += 1;
    }

    pub fn variables(&self) -> usize {
        self.variables as usize
    }

    pub fn clause_count(&self) -> usize {
        self.added
    }

    pub fn literal_count(&self) -> usize {
        self.literals.len()
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.literals.split_inclusive(|&literal| literal == 0).map(|clause| &clause[..clause.len() - 1])
    }

    /// Hands over the clauses added since the last call, and forgets them.
    pub fn drain(&mut self, take: impl FnMut(&[Lit])) {
        self.clauses().for_each(take);
        self.literals = Vec::new();
    }

    /// Writes each clause on a line that starts with `prefix`.
    pub fn write_clauses(&self, out: &mut dyn Write, prefix: &str) -> std::io::Result<()> {
        for clause in self.clauses() {
            out.write_all(prefix.as_bytes())?;
            clause.iter().try_for_each(|literal| write!(out, "{literal} "))?;
            out.write_all(b"0\n")?;
        }
        Ok(())
    }
}
