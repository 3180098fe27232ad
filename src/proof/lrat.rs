//! Checks LRAT proofs (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, 2017).
//!
//! Each step names the clauses that make it follow by unit propagation, so checking needs no
//! search. It shares no code with any solver. varisat's own checker reads only its private
//! format, which may add clauses and which no outside checker reads.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::encode::{Cnf, Lit};

/// A derived clause. Its hints are the numbers of earlier clauses; those of the formula count from 1.
struct Step {
    number: u64,
    clause: Vec<Lit>,
    hints: Vec<u64>,
}

/// Deletions are left out: keeping a clause that was proved can do no harm.
fn parse(proof: &str) -> Result<Vec<Step>, String> {
    let step = |line: &str| {
        let mut words = line.split_ascii_whitespace();
        let number = words.next()?.parse().ok()?;
        let mut list = || -> Option<Vec<i64>> {
            let mut numbers = Vec::new();
            loop {
                match words.next()?.parse().ok()? {
                    0 => return Some(numbers),
                    number => numbers.push(number),
                }
            }
        };
        let literal = |number: i64| Lit::try_from(number).ok().filter(|&literal| literal != Lit::MIN);
        let clause = list()?.into_iter().map(literal).collect::<Option<_>>()?;
        let hints = list()?.into_iter().map(|hint| u64::try_from(hint).ok()).collect::<Option<_>>()?;
        Some(Step { number, clause, hints })
    };
    let additions = proof
        .lines()
        .enumerate()
        .filter(|(_, line)| !line.trim().is_empty() && line.split_ascii_whitespace().nth(1) != Some("d"));
    additions.map(|(at, line)| step(line).ok_or_else(|| format!("line {} is no LRAT step", at + 1))).collect()
}

/// Checks that `proof` derives the empty clause from `cnf`, and returns the number of its steps.
pub fn check(cnf: &Cnf, proof: &str) -> Result<usize, String> {
    let steps = parse(proof)?;
    let mut clauses: FxHashMap<u64, &[Lit]> = (1..).zip(cnf.clauses()).collect();
    let mut falsified = FxHashSet::default();
    for (at, step) in steps.iter().enumerate() {
        falsified.clear();
        falsified.extend(step.clause.iter().copied());
        if !propagates_to_conflict(&step.hints, &clauses, &mut falsified) {
            return Err(format!("step {} does not follow from its hints", step.number));
        }
        if step.clause.is_empty() {
            return Ok(at + 1);
        }
        clauses.insert(step.number, &step.clause);
    }
    Err("it ends before the empty clause".into())
}

fn propagates_to_conflict(
    hints: &[u64],
    clauses: &FxHashMap<u64, &[Lit]>,
    falsified: &mut FxHashSet<Lit>,
) -> bool {
    for hint in hints {
        let Some(clause) = clauses.get(hint) else { return false };
        let mut open = clause.iter().filter(|literal| !falsified.contains(literal));
        let Some(&unit) = open.next() else { return true };
        if open.any(|&other| other != unit) {
            return false;
        }
        falsified.insert(-unit);
    }
    false
}

/// `proof` without the steps that the empty clause does not need, checked.
pub fn trim(cnf: &Cnf, proof: &str) -> Result<String, String> {
    let mut steps = parse(proof)?;
    match steps.iter().position(|step| step.clause.is_empty()) {
        Some(last) => steps.truncate(last + 1),
        // A formula that has the empty clause itself gets no step from the solver.
        None => {
            let hints = (1..)
                .zip(cnf.clauses())
                .filter(|(_, clause)| clause.is_empty())
                .map(|(number, _)| number)
                .collect();
            steps = vec![Step { number: cnf.clause_count() as u64 + 1, clause: Vec::new(), hints }];
        }
    }
    let mut needed = FxHashSet::default();
    let mut lines = Vec::new();
    for step in steps.iter().rev() {
        if step.clause.is_empty() || needed.contains(&step.number) {
            needed.extend(step.hints.iter().copied());
            lines.push(format!(
                "{} {}{}\n",
                step.number,
                terminated(&step.clause) + " ",
                terminated(&step.hints)
            ));
        }
    }
    let trimmed: String = lines.into_iter().rev().collect();
    check(cnf, &trimmed).map(|_| trimmed)
}

/// The same proof as DRAT, which has no numbers and no hints.
pub fn to_drat(proof: &str) -> Result<String, String> {
    Ok(parse(proof)?.iter().map(|step| terminated(&step.clause) + "\n").collect())
}

fn terminated(numbers: &[impl std::fmt::Display]) -> String {
    let mut text = String::new();
    numbers.iter().for_each(|number| _ = write!(text, "{number} "));
    text + "0"
}

#[cfg(test)]
mod tests {
    use super::*;

    fn formula(clauses: &[&[Lit]]) -> Cnf {
        let mut cnf = Cnf::default();
        clauses.iter().for_each(|clause| cnf.add(clause.iter().copied()));
        cnf
    }

    #[test]
    fn accepts_only_a_whole_and_true_refutation() {
        let cnf = formula(&[&[1, 2], &[1, -2], &[-1, 2], &[-1, -2]]);
        assert_eq!(check(&cnf, "5 1 0 1 2 0\n5 d 1 2 0\n6 0 5 3 4 0\n"), Ok(2));
        for (proof, fault) in [
            ("5 1 0 1 2 0\n", "ends before"),
            ("5 1 0 1 0\n6 0 5 3 4 0\n", "step 5"),
            ("5 0 1 2 3 4 0\n", "step 5"),
            ("5 0 5 0\n", "step 5"),
            ("5 0 0\n", "step 5"),
            ("5 1 0 1 2", "line 1"),
            ("5 -2147483648 0 1 0", "line 1"),
        ] {
            assert!(check(&cnf, proof).unwrap_err().contains(fault), "{proof}");
        }
    }

    #[test]
    fn accepts_no_random_proof_of_a_satisfiable_formula() {
        let cnf = formula(&[&[1, 2], &[1, -2], &[-1, 2]]);
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let mut line = |literals: usize| {
                let clause: Vec<Lit> = (0..literals).map(|_| [1, 2, -1, -2][rng.usize(..4)]).collect();
                let hints: Vec<u64> = (0..4).map(|_| rng.u64(1..=5)).collect();
                format!("{} {} {}\n", rng.u64(3..=5), terminated(&clause), terminated(&hints))
            };
            let proof = line(2) + &line(1) + &line(0);
            assert!(check(&cnf, &proof).is_err(), "{proof}");
        }
    }
}
