//! `keepsat experiment`: records, resuming, shards and the summary.

#[path = "../common/mod.rs"]
mod common;
mod latex;
mod levels;
#[cfg(unix)]
mod paginators;
mod slurm;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use common::{Run, case, command, project, write};
use serde_json::Value;
use tempfile::TempDir;

const SWEEP: &str = r#"
repeats = 2
[[set]]
name = "dense"
generate = { families = ["conflict"], pages = [2, 4], density = [0.4, 0.9], seeds = 2 }
heuristics = ["first-fit", "greedy"]
engines = ["sat", "dp"]
"#;
const SWEEP_RUNS: usize = 64;

fn experiment(plan: &Path, folder: &Path, flags: &[&str]) -> Run {
    Run::of(command().arg("experiment").arg(plan).arg("-o").arg(folder).args(flags))
}

fn text(folder: &Path, name: &str) -> String {
    std::fs::read_to_string(folder.join(name)).unwrap_or_default()
}

fn records_without_times(folder: &Path) -> Vec<Value> {
    let timeless = |line| {
        let mut record: Value = serde_json::from_str(line).unwrap();
        assert!(record.as_object_mut().unwrap().remove("seconds").unwrap()["total"].is_number());
        record
    };
    text(folder, "records.jsonl").lines().map(timeless).collect()
}

/// A folder with a plan, and the results of running it in one go.
struct Finished {
    home: TempDir,
    plan: PathBuf,
    results: PathBuf,
}

impl Finished {
    fn of(plan: &str) -> Self {
        Self::within(tempfile::tempdir().unwrap(), plan)
    }

    fn within(home: TempDir, plan: &str) -> Self {
        let (plan, results) = (write(&home, "the plan.toml", plan), home.path().join("whole"));
        experiment(&plan, &results, &[]).exits(0);
        Self { home, plan, results }
    }

    fn records(&self) -> Vec<Value> {
        records_without_times(&self.results)
    }
}

fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let held = (0..20_000).any(|_| {
        holds() || {
            std::thread::sleep(Duration::from_millis(5));
            false
        }
    });
    assert!(held, "gave up waiting until {what}");
}

#[test]
fn a_sweep_killed_halfway_resumes_to_the_records_of_a_whole_one() {
    let whole = Finished::of(SWEEP);
    let folder = whole.home.path().join("killed");
    let mut sweep = command();
    sweep.arg("experiment").arg(&whole.plan).arg("-o").arg(&folder).stdout(Stdio::null());
    let mut sweep = sweep.args(["--cores", "2"]).spawn().unwrap();
    wait_until("a third is done", || text(&folder, "records.jsonl").lines().count() >= SWEEP_RUNS / 3);
    sweep.kill().unwrap();
    sweep.wait().unwrap();
    let before = text(&folder, "records.jsonl");
    let kept = before.matches('\n').count();
    assert!(kept < SWEEP_RUNS);
    let mut journal = std::fs::File::options().append(true).open(folder.join("records.jsonl")).unwrap();
    journal.write_all(br#"{"format":1,"run":"cut sho"#).unwrap();

    let resumed = experiment(&whole.plan, &folder, &[]).exits(0);
    assert!(resumed.stdout.starts_with(&format!("New runs: {}\n", SWEEP_RUNS - kept)), "{}", resumed.stdout);
    assert!(before.lines().take(kept).all(|line| text(&folder, "records.jsonl").contains(line)));
    assert_eq!(records_without_times(&folder), whole.records());
    assert_eq!(whole.records().len(), SWEEP_RUNS);
}

#[test]
fn shards_merge_to_the_records_of_a_whole_sweep() {
    let whole = Finished::of(SWEEP);
    let folder = whole.home.path().join("sharded");
    for shard in ["1/3", "3/3"] {
        experiment(&whole.plan, &folder, &["--shard", shard]).exits(0);
    }
    assert!(
        experiment(&whole.plan, &folder, &["--merge"]).exits(1).stderr.contains("21 runs have no record")
    );
    experiment(&whole.plan, &folder, &["--shard", "2/3"]).exits(0);
    std::fs::copy(folder.join("records-2-of-3.jsonl"), folder.join("records-again.jsonl")).unwrap();
    experiment(&whole.plan, &folder, &["--merge"]).exits(0);
    assert_eq!(records_without_times(&folder), whole.records());
    assert_eq!(text(&folder, "dense-verdicts.csv"), text(&whole.results, "dense-verdicts.csv"));
}

#[test]
fn the_summary_counts_each_document_once_and_has_every_table_and_plot() {
    let sweep = Finished::of(SWEEP);
    let records = sweep.records();
    let optimal = records
        .iter()
        .filter(|record| record["method"] == "greedy" && record["result"]["verdict"] == "optimal");
    let row = format!("greedy,8,{},", optimal.count() / 2);
    assert!(text(&sweep.results, "dense-verdicts.csv").lines().any(|line| line.starts_with(&row)), "{row}");
    assert_eq!(text(&sweep.results, "runs.csv").lines().count(), 1 + SWEEP_RUNS);
    assert_eq!(text(&sweep.results, "summary.tex").matches("\\caption[dense]").count(), 5);
    for (plot, series) in [("verdicts", "greedy"), ("gap", "greedy"), ("scaling", "sat"), ("cactus", "dp")] {
        let file = format!("dense-{plot}.svg");
        assert!(text(&sweep.results, "summary.md").contains(&file));
        let svg = text(&sweep.results, &file);
        assert!(svg.starts_with("<svg") && svg.lines().any(|line| line == series), "{file}");
    }
}

#[test]
fn every_engine_reaches_one_optimum_and_records_its_encoding() {
    let engines = r#"["sat", "sat-linear", "sat-cadical", "sat-cadical-linear", "ilp", "dp"]"#;
    let plan = format!(
        "[[set]]\nname = 'a'\ngenerate = {{ families = ['conflict'], pages = [5], density = [0.9] }}\nengines = {engines}"
    );
    let records = Finished::of(&plan).records();
    assert_eq!(records.len(), 6);
    for record in &records {
        assert_eq!(record["result"], records[0]["result"]);
        assert!(
            record["encoding"]["variables"].as_u64() > Some(0)
                && record["machine"]["cores"].as_u64() > Some(0)
        );
        assert_eq!(record["versions"]["keepsat"], env!("CARGO_PKG_VERSION"));
    }
}

#[test]
fn failures_are_records_and_a_changed_document_is_run_again() {
    let home = tempfile::tempdir().unwrap();
    write(&home, "broken.fo", "<root xmlns='http://www.w3.org/1999/XSL/Format'><unclosed>");
    std::fs::copy(case("chain-that-fits.fo"), home.path().join("good.fo")).unwrap();
    let plan = "[[set]]\nname = 'own'\ndocuments = ['broken.fo', 'absent.fo', 'good.fo']\nengines = ['dp']";
    let sweep = Finished::within(home, plan);
    let records = sweep.records();
    assert_eq!(
        records.iter().map(|record| &record["status"]).collect::<Vec<_>>(),
        ["failed", "failed", "done"]
    );
    assert!(records[0]["error"].as_str().unwrap().starts_with("broken.fo:1:"));
    assert_eq!(records[2]["sha256"].as_str().unwrap().len(), 64);

    let again = |flags| experiment(&sweep.plan, &sweep.results, flags).exits(0);
    let resumed = again(&[]);
    assert!(resumed.stdout.starts_with("New runs: 0\n"));
    assert!(resumed.stderr.contains("The first: own, broken.fo, dp: broken.fo:1:"), "{}", resumed.stderr);
    assert!(again(&["--retry"]).stdout.starts_with("New runs: 2\n"));
    std::fs::copy(case("weakest-gives-way.fo"), sweep.home.path().join("broken.fo")).unwrap();
    assert!(again(&[]).stdout.starts_with("New runs: 1\nIn all: 2 done, 0 timed out, 1 failed"));
    assert_eq!(sweep.records().len(), 4, "the outdated record is kept");
}

/// Runs `plan` with a shell script in place of FOP.
#[cfg(unix)]
fn sweep_with_fop(home: &TempDir, script: &str, plan: &str) -> Run {
    use std::os::unix::fs::PermissionsExt;
    let fop = write(home, "fop", format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(fop, std::fs::Permissions::from_mode(0o755)).unwrap();
    let plan = write(home, "plan.toml", plan);
    Run::of(
        command()
            .arg("experiment")
            .arg(plan)
            .args(["--cores", "1"])
            .env("PATH", home.path())
            .env("TMPDIR", home.path()),
    )
}

#[cfg(target_os = "linux")]
#[test]
fn a_hanging_formatter_is_a_timeout_and_is_stopped() {
    let home = tempfile::tempdir().unwrap();
    let novel = "generate = { families = ['novel'], pages = [1] }";
    let plan = format!(
        "[[set]]\nname = 'a'\ntime_limit = 3\n{novel}\nformatters = ['fop']\n\
         [[set]]\nname = 'b'\n{novel}\nengines = ['dp']"
    );
    sweep_with_fop(&home, "echo $$ > \"$0.pid\"; exec /bin/sleep 600", &plan).exits(0);
    let records = records_without_times(&home.path().join("plan-results"));
    assert_eq!([&records[0]["status"], &records[1]["status"]], ["timeout", "done"]);
    let process = Path::new("/proc").join(text(home.path(), "fop.pid").trim());
    assert_ne!(process, Path::new("/proc"));
    wait_until("the formatter has ended", || !text(&process, "cmdline").contains("sleep"));
}

#[cfg(unix)]
#[test]
fn a_crashed_run_is_a_record_but_one_stopped_from_outside_is_left_for_the_resume() {
    let plan = "[[set]]\nname = 'a'\ngenerate = { families = ['novel'], pages = [1] }\nformatters = ['fop']";
    for (signal, code, records) in [("KILL", 0, 1), ("TERM", 2, 0)] {
        let home = tempfile::tempdir().unwrap();
        // The formatter's parent is the run's own process.
        sweep_with_fop(&home, &format!("kill -{signal} $PPID; exec /bin/sleep 1"), plan).exits(code);
        let found = records_without_times(&home.path().join("plan-results"));
        assert_eq!(found.len(), records, "{signal}");
        assert!(found.iter().all(|record| record["error"].as_str().unwrap().starts_with("the run crashed")));
    }
}

#[test]
fn stored_records_are_still_read_and_their_runs_are_not_repeated() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "records.jsonl", include_str!("../fixtures/experiment-records-1.jsonl"));
    let run = experiment(&project("tests/fixtures/experiment-plan-1.toml"), folder.path(), &[]).exits(0);
    assert!(run.stdout.starts_with("New runs: 0\nIn all: 4 done"), "{}", run.stdout);
}

#[test]
fn only_the_start_of_a_record_is_ever_cut_off() {
    let (folder, plan) = (tempfile::tempdir().unwrap(), project("tests/fixtures/experiment-plan-1.toml"));
    let stored = include_str!("../fixtures/experiment-records-1.jsonl");
    for end in ["", "\n{\"for", "\n{\"format\":1,\0\0", "\n\0\0"] {
        write(&folder, "records-1-of-1.jsonl", stored.trim_end().to_owned() + end);
        assert_eq!(experiment(&plan, folder.path(), &["--shard", "1/1"]).exits(0).stdout, "New runs: 0\n");
        assert_eq!(text(folder.path(), "records-1-of-1.jsonl"), stored);
    }
    for foreign in ["My notes", r#"{"name": "Mine"}"#] {
        write(&folder, "records.jsonl", foreign);
        experiment(&plan, folder.path(), &[]).refuses(&["records.jsonl:1", "no experiment record"]);
        assert_eq!(text(folder.path(), "records.jsonl"), foreign);
    }
}

#[test]
fn runs_that_time_out_twice_reproduce_nothing() {
    let sweep = Finished::of(
        "time_limit = 1e-9\n[[set]]\nname = 'a'\ngenerate = { families = ['novel'] }\nengines = ['dp']",
    );
    let again = experiment(
        &sweep.plan,
        &sweep.home.path().join("again"),
        &["--same-as", sweep.results.to_str().unwrap()],
    );
    assert!(again.exits(1).stdout.contains("0 equal, 0 different, 1 not compared"));
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_captions_and_plots() {
    let home = tempfile::tempdir().unwrap();
    std::fs::copy(project("corpus/four-lines.json"), home.path().join("lines.json")).unwrap();
    let sweep = Finished::within(
        home,
        r#"[[set]]
        name = "a"
        documents = ["lines.json"]
        paginators = [{ name = "<b>\u0001", command = ["echo", '[{"page": 1, "items": 4}]'] }]
        level = [{ name = "_x_", choices = { white_space = "5%" } }, { name = "y" }]"#,
    );
    assert!(text(&sweep.results, "summary.md").contains(r"5% (\_x\_)"));
    let plot = text(&sweep.results, "a-verdicts.svg");
    assert!(plot.contains("y: &lt;b&gt;") && !plot.contains('\u{1}'));
}

#[test]
fn bad_plans_and_records_are_refused() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path().join("out");
    let run = |plan: &str, flags| experiment(&write(&home, "plan.toml", plan), &folder, flags);
    let changed = |from, to| run(&SWEEP.replace(from, to), &[]);
    changed("greedy", "gredy").refuses(&["plan.toml", "line 6", "gredy", "greedy"]);
    changed("heuristics", "heuristic").refuses(&["unknown field"]);
    changed("0.9", "9.0").refuses(&["set `dense`", "density"]);
    changed("seeds = 2", "seeds = 4000000000").refuses(&["limit"]);
    changed("repeats = 2", "time_limit = -1").refuses(&["time_limit"]);
    changed("repeats = 2", "format = 2\nlater_key = 1").refuses(&["plan format 2"]);
    changed("\"dense\"", "\"../dense\"").refuses(&["name"]);
    changed("engines", "documents").refuses(&["either"]);
    run(SWEEP, &["--shard", "0/3"]).refuses(&["I from 1 to N"]);
    assert!(!folder.exists());

    std::fs::create_dir(&folder).unwrap();
    std::fs::write(folder.join("records.jsonl"), "{\"format\":2}\n").unwrap();
    run(SWEEP, &[]).refuses(&["records.jsonl:1", "record format 2"]);
    let writer = std::fs::File::open(folder.join("records.jsonl")).unwrap();
    writer.lock().unwrap();
    run(SWEEP, &[]).refuses(&["another keepsat"]);
}

#[test]
fn a_set_takes_the_choices() {
    let plan = SWEEP.replace("repeats = 2", "").replace("seeds = 2", "seeds = 1")
        + "choices = { white_space = \"10%\" }";
    for record in records_without_times(&Finished::of(&plan.replace("[2, 4]", "[2]")).results) {
        assert_eq!(record["result"]["tiers"].as_array().unwrap().last().unwrap()["strength"], "white-space");
    }
}
