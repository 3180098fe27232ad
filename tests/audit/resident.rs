//! One Java machine makes all of a command's runs, gives what plain runs give, and ends with the command.

use std::fs::{File, read, read_dir, read_to_string, rename};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::{TempDir, tempdir};

use crate::common::{Run, case, command, losses, write};
use crate::running::program;
use crate::{QUICK_JAVA, document};

/// The user's own `fop`, which notes the process id of each launch and then runs `script`.
struct Launcher {
    folder: TempDir,
    temporary: TempDir,
    script: &'static str,
}

impl Launcher {
    fn new(script: &'static str) -> Self {
        Self { folder: tempdir().unwrap(), temporary: tempdir().unwrap(), script }
    }

    fn keepsat(&self, subcommand: &str, document: &Path) -> Command {
        let program = program(&self.folder, &format!("echo $$ >> \"$NOTES/launches\"\n{}", self.script));
        let mut keepsat = command();
        keepsat.envs(QUICK_JAVA).env("NOTES", self.folder.path()).env("TMPDIR", self.temporary.path());
        keepsat.arg(subcommand).arg(document).args(["--json", "--formatter", "fop", "--formatter-path"]);
        keepsat.arg(program);
        keepsat
    }

    fn process_ids(&self) -> Vec<String> {
        read_to_string(self.folder.path().join("launches")).unwrap().lines().map(str::to_owned).collect()
    }

    /// Also checks that no process and no temporary file is left.
    fn launches(&self) -> usize {
        assert_eq!(read_dir(self.temporary.path()).unwrap().count(), 0);
        let is_running = |id: &String| Run::of(Command::new("sh").args(["-c", "kill -0 $0", id])).code == 0;
        assert!(!self.process_ids().iter().any(is_running));
        self.process_ids().len()
    }
}

#[test]
#[ignore = "needs FOP"]
fn one_launch_with_the_users_own_options_gives_what_plain_runs_give() {
    // FOP takes the unknown property only with `-r`.
    let flow = "<fo:block id='a&amp;\"b' unknown='1'>caf\u{e9} &lt;&amp;&gt; \"\u{1d11e}\"</fo:block>\n\
        <fo:block><fo:external-graphic src='absent-\u{e9}.png'/></fo:block>\n\
        <fo:block wrap-option='no-wrap'>A line that is far too long to end within the width &lt;of it&gt;</fo:block>\n\
        <fo:block><fo:instream-foreign-object><svg xmlns='http://www.w3.org/2000/svg' width='9' height='9'>\
        <!-- dot --><title>&amp;</title></svg></fo:instream-foreign-object></fo:block>";
    let folder = tempdir().unwrap();
    let path = write(&folder, "a.fo", document(3, 1, flow));
    let (direct, outlasting) = (Launcher::new("exec fop -r \"$@\""), Launcher::new("fop -r \"$@\" && true"));
    let [quick, plain] = [&direct, &outlasting].map(|own| Run::of(&mut own.keepsat("audit", &path)).exits(1));
    assert_eq!((&quick.stdout, &quick.stderr), (&plain.stdout, &plain.stderr));
    assert!(quick.stderr.contains("Image not found") && quick.stderr.contains("available area"));
    assert!(losses(&quick.json()).iter().any(|lost| lost.contains("<of it>")), "{}", quick.stdout);
    assert_eq!((direct.launches(), outlasting.launches()), (1, 4));
}

#[test]
#[ignore = "needs FOP"]
fn a_java_without_a_compiler_gives_the_same_audit_from_plain_runs() {
    let runtime = tempdir().unwrap();
    let java = "case $* in *jdk.compiler*) echo 'Module jdk.compiler not found'; exit 1;; esac\n\
        PATH=${PATH#*:} exec java \"$@\"";
    rename(program(&runtime, java), runtime.path().join("java")).unwrap();
    let search_path = format!("{}:{}", runtime.path().display(), std::env::var("PATH").unwrap());
    let path = case("formatters/fix-short-page.fo");
    let [whole, bare] = [(); 2].map(|()| Launcher::new("exec fop \"$@\""));
    let quick = Run::of(&mut whole.keepsat("audit", &path));
    let plain = Run::of(bare.keepsat("audit", &path).env("PATH", search_path)).exits(quick.code);
    assert_eq!((quick.json(), &quick.stderr), (plain.json(), &plain.stderr));
    assert_eq!((whole.launches(), bare.launches()), (1, 3));
}

#[test]
#[ignore = "needs FOP"]
fn a_whole_repair_takes_one_launch() {
    let launcher = Launcher::new("exec fop \"$@\"");
    let mut fix = launcher.keepsat("fix", &case("formatters/fix-short-page.fo"));
    let report = Run::of(fix.arg("-o").arg(launcher.folder.path().join("copy.fo"))).exits(0).json();
    assert_eq!((&report["edits"], launcher.launches()), (&1.into(), 1));
}

#[test]
#[ignore = "needs FOP"]
fn a_copy_that_is_sound_only_with_its_ids_is_not_written() {
    // It reads each document itself, so each needs a launch. It fails on any without our ids but the original.
    let launcher = Launcher::new(
        "cat > \"$NOTES/$$\"\ngrep -q keepsat- \"$NOTES/$$\" || cmp -s \"$NOTES/$$\" \"$NOTES/a.fo\" || exit 1\n\
         exec fop \"$@\" < \"$NOTES/$$\"",
    );
    let listing = "<fo:block linefeed-treatment='preserve'>a\nb\nc\nd</fo:block>";
    let path = write(&launcher.folder, "a.fo", document(3, 1, listing));
    let copy = launcher.folder.path().join("copy.fo");
    let said = Run::of(launcher.keepsat("fix", &path).arg("-o").arg(&copy)).exits(1).stderr;
    assert!(said.contains("a copy was given up"), "{said}");
    assert_eq!(read(copy).unwrap(), read(path).unwrap());
}

#[test]
#[ignore = "needs FOP"]
fn a_run_that_hangs_ends_at_the_time_limit_or_on_a_signal() {
    let folder = tempdir().unwrap();
    let pipe = folder.path().join("pipe.png");
    Run::of(Command::new("mkfifo").arg(&pipe)).exits(0);
    let flow = "<fo:block><fo:external-graphic src='pipe.png'/></fo:block>";
    let path = write(&folder, "a.fo", document(3, 1, flow));

    let timed = Launcher::new("exec fop \"$@\"");
    Run::of(timed.keepsat("audit", &path).args(["--formatter-time-limit", "4"]))
        .refuses(&["did not finish in 4 s"]);
    assert_eq!(timed.launches(), 1);

    let stopped = Launcher::new("exec fop \"$@\"");
    let mut keepsat = stopped.keepsat("audit", &path).stdout(Stdio::null()).spawn().unwrap();
    // Opening waits until FOP reads the picture, and writing fails once it has gone.
    let mut picture = File::options().write(true).open(&pipe).unwrap();
    Run::of(Command::new("sh").args(["-c", "kill $0", &keepsat.id().to_string()])).exits(0);
    assert_eq!(keepsat.wait().unwrap().code(), Some(143));
    assert!(std::io::Write::write_all(&mut picture, &[0; 1 << 20]).is_err());
    assert_eq!((stopped.process_ids().len(), read_dir(stopped.temporary.path()).unwrap().count()), (1, 0));
}
