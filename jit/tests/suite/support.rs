//! Runs the executable in a scratch folder, under a time limit, in one way or in all of them.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use std::{env, fmt, thread};

use tempfile::TempDir;

const QEMU: &str = "qemu-aarch64";

/// One way to execute a program. All of them must behave alike.
#[derive(Clone, Copy, Debug)]
pub struct Mode {
    pub name: &'static str,
    flags: &'static [&'static str],
    /// Whether the program is built as an executable, rather than given to `run`.
    pub builds: bool,
    /// Whether it runs under `qemu-aarch64`, with the tools in the folder `TLLP_TEST_AARCH64`.
    pub aarch64: bool,
}

impl Mode {
    const ALL: [Mode; 6] = [
        Mode::run("emu", &["--engine", "emu"]),
        Mode::run("jit", &["--engine", "jit"]),
        Mode::run("auto", &["--engine", "auto"]),
        // So low a threshold makes even small programs cross between the tiers.
        Mode::run("mixed", &["--engine", "auto", "--jit-threshold", "3"]),
        Mode::run("emu-stress", &["--engine", "emu", "--gc-stress"]),
        Mode::run("jit-stress", &["--engine", "jit", "--gc-stress"]),
    ];

    pub const AOT: Mode = Mode { builds: true, ..Mode::run("aot", &[]) };

    /// An executable that says so on standard error if a static predicate needs the emulator.
    pub const ALL_NATIVE: Mode = Mode { flags: &["--report-emulated"], ..Mode::AOT };

    /// The modes that are too slow to run for every test unless they are asked for.
    const ON_REQUEST: [Mode; 4] = [
        Mode::AOT,
        Mode { builds: true, ..Mode::run("aot-stress", &["--gc-stress"]) },
        Mode { aarch64: true, ..Mode::run("aarch64-jit", &["--engine", "jit"]) },
        Mode { aarch64: true, name: "aarch64-aot", ..Mode::AOT },
    ];

    const fn run(name: &'static str, flags: &'static [&'static str]) -> Mode {
        Mode { name, flags, builds: false, aarch64: false }
    }

    /// Every mode, or those that `TLLP_TEST_MODES` lists.
    pub fn all() -> Vec<Mode> {
        let Ok(names) = env::var("TLLP_TEST_MODES") else { return Mode::ALL.to_vec() };
        let named =
            |name| Mode::ALL.into_iter().chain(Mode::ON_REQUEST).find(|mode| mode.name == name);
        names.split(',').map(|name| named(name).expect("a mode in TLLP_TEST_MODES")).collect()
    }

    /// For one of a long series of random tests: an emulated and a native mode, which take turns,
    /// since compiling is most of a test's time. `TLLP_TEST_MODES` overrides the choice.
    pub fn in_turn(turn: usize) -> Vec<Mode> {
        let names = [["emu", "emu-stress"][turn % 2], ["jit", "jit-stress", "mixed"][turn % 3]];
        let chosen =
            |mode: &Mode| names.contains(&mode.name) || env::var("TLLP_TEST_MODES").is_ok();
        Mode::all().into_iter().filter(chosen).collect()
    }

    /// The modes that leave the collector to its own pace, for big programs.
    pub fn unstressed() -> Vec<Mode> {
        Mode::all().into_iter().filter(|mode| !mode.flags.contains(&"--gc-stress")).collect()
    }
}

/// A command line, with the files and the input that it needs. It runs in a folder of its own.
pub struct Run {
    folder: TempDir,
    args: Vec<String>,
    stdin: Vec<u8>,
    timeout: Duration,
}

impl Run {
    /// `tllp-jit ARGS`.
    pub fn new(args: &[&str]) -> Run {
        // A shell starts a background job with Ctrl-C ignored, and children would inherit that.
        // SAFETY: the default action needs no handler.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_DFL) };
        let folder = TempDir::new().expect("a scratch folder");
        Run { folder, args: vec![], stdin: vec![], timeout: Duration::from_secs(120) }.args(args)
    }

    /// `tllp-jit run test.tllp`, with this text in the file.
    pub fn program(text: &str) -> Run {
        Run::source("test.tllp", text)
    }

    /// `tllp-jit run NAME`, with these contents in the file.
    pub fn source(name: &str, contents: impl AsRef<[u8]>) -> Run {
        Run::new(&["run", name]).file(name, contents)
    }

    /// Puts a file into the run's folder.
    pub fn file(self, name: &str, contents: impl AsRef<[u8]>) -> Run {
        fs::write(self.path(name), contents).expect("a file in the scratch folder");
        self
    }

    pub fn goal(self, goal: &str) -> Run {
        self.args(&["-g", goal])
    }

    pub fn args(mut self, args: &[impl AsRef<str>]) -> Run {
        self.args.extend(args.iter().map(|arg| arg.as_ref().to_owned()));
        self
    }

    pub fn stdin(mut self, input: impl Into<Vec<u8>>) -> Run {
        self.stdin = input.into();
        self
    }

    pub fn timeout(mut self, seconds: u64) -> Run {
        self.timeout = Duration::from_secs(seconds);
        self
    }

    /// Where `name` is in the run's folder.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The process, not yet started, for tests that need pipes or signals.
    pub fn command(&self, flags: &[&str]) -> Command {
        // The flags follow the subcommand, since the end of the line may belong to the program.
        let subcommand = usize::from(self.args.first().is_some_and(|arg| arg == "run"));
        let (before, after) = self.args.split_at(subcommand);
        let mut command = Command::new(env!("CARGO_BIN_EXE_tllp-jit"));
        command.current_dir(self.folder.path()).args(before).args(flags).args(after);
        command
    }

    /// Runs the command line as it stands.
    pub fn once(&self) -> Outcome {
        self.execute(self.command(&[]))
    }

    pub fn on(&self, mode: Mode) -> Outcome {
        if mode.builds {
            return self.build(mode).map_or_else(|failure| failure, |app| self.execute(app));
        }
        let command = self.command(mode.flags);
        if !mode.aarch64 {
            return self.execute(command);
        }
        let mut emulated = self.start(mode, aarch64_tool("tllp-jit"));
        emulated.args(command.get_args());
        self.execute(emulated)
    }

    /// Takes this `run` command as a `build` of `app`. Gives the process that stands for the command,
    /// or the outcome of a build that fails or prints.
    pub fn build(&self, mode: Mode) -> Result<Command, Outcome> {
        let mut parts = self.args[1..].splitn(2, |arg| arg == "--");
        let mut build = self.start(Mode::AOT, env!("CARGO_BIN_EXE_tllp-jit").into());
        build.args(["build", "-o", "app"]).args(mode.flags).args(parts.next().unwrap_or_default());
        if mode.aarch64 {
            build.args(["--target", "aarch64", "--runtime"]).arg(aarch64_tool("libtllp.a"));
        }
        let built = self.execute(build);
        if built.status != Ok(0) || !built.stdout.is_empty() {
            return Err(built);
        }
        let mut app = self.start(mode, self.path("app"));
        app.args(parts.next().unwrap_or_default());
        Ok(app)
    }

    fn start(&self, mode: Mode, program: PathBuf) -> Command {
        let mut command = Command::new(if mode.aarch64 { Path::new(QEMU) } else { &program });
        command.args(mode.aarch64.then_some(&program)).current_dir(self.folder.path());
        command
    }

    /// Runs on every engine, also under collector stress, and demands the same outcome.
    #[track_caller]
    pub fn everywhere(&self) -> Outcome {
        self.demand(self.agreed(&Mode::all()))
    }

    /// Runs on every engine and demands the same outcome.
    #[track_caller]
    pub fn on_engines(&self) -> Outcome {
        self.demand(self.agreed(&Mode::unstressed()))
    }

    #[track_caller]
    fn demand(&self, agreed: Result<Outcome, String>) -> Outcome {
        match agreed {
            Ok(outcome) => outcome,
            Err(difference) => panic!("tllp-jit {:?}: {difference}", self.args),
        }
    }

    /// The one outcome of all `modes`, or how two of them differ.
    pub fn agreed(&self, modes: &[Mode]) -> Result<Outcome, String> {
        let (first, others) = modes.split_first().ok_or("no mode is selected")?;
        let expected = self.on(*first);
        for mode in others {
            let outcome = self.on(*mode);
            if outcome.anonymous() != expected.anonymous() {
                let place = first_difference(&expected.anonymous(), &outcome.anonymous());
                return Err(format!("{} and {} differ: {place}\n{outcome}", first.name, mode.name));
            }
        }
        Ok(expected)
    }

    /// Runs any command with this run's input and time limit.
    pub fn execute(&self, mut command: Command) -> Outcome {
        // Files cannot fill up and block the child, as pipes can.
        let [stdin, stdout, stderr] = [".stdin", ".stdout", ".stderr"].map(|name| self.path(name));
        fs::write(&stdin, &self.stdin).expect("a file for standard input");
        let mut child = command
            .stdin(File::open(&stdin).expect("a file for standard input"))
            .stdout(File::create(&stdout).expect("a file for standard output"))
            .stderr(File::create(&stderr).expect("a file for standard error"))
            .spawn()
            .expect("the command starts");
        let slowdown = if command.get_program() == QEMU { 8 } else { 1 };
        let status = wait(&mut child, self.timeout * slowdown);
        let text = |path| String::from_utf8_lossy(&fs::read(path).expect("the output")).into();
        Outcome { stdout: text(&stdout), stderr: text(&stderr), status }
    }
}

fn aarch64_tool(name: &str) -> PathBuf {
    Path::new(&env::var_os("TLLP_TEST_AARCH64").expect("`.ci/aarch64` sets the folder")).join(name)
}

/// The exit status, or how else the process ended.
pub fn wait(child: &mut Child, timeout: Duration) -> Result<i32, String> {
    let start = Instant::now();
    while start.elapsed() < timeout {
        if let Some(status) = child.try_wait().expect("the child's status") {
            return status.code().ok_or_else(|| status.to_string());
        }
        thread::sleep(Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).expect("the child can be killed");
    Err(format!("still running after {timeout:?}"))
}

/// All that a finished process showed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub stdout: String,
    pub stderr: String,
    /// The exit status, or the signal or time-out that ended the process.
    pub status: Result<i32, String>,
}

impl Outcome {
    /// Asserts success with exactly this output, and nothing on standard error.
    #[track_caller]
    pub fn prints(&self, stdout: &str) {
        self.assert(0, stdout, &[]);
    }

    /// Asserts status 2, with each of `messages` on standard error.
    #[track_caller]
    pub fn reports(&self, messages: &[&str]) {
        self.assert(2, &self.stdout, messages);
    }

    /// Asserts what [`Outcome::check`] checks.
    #[track_caller]
    pub fn assert(&self, status: i32, stdout: &str, messages: &[&str]) {
        if let Err(fault) = self.check(status, stdout, messages) {
            panic!("{fault}");
        }
    }

    /// Checks the status and the output. Standard error must hold each of `messages`, or be empty
    /// if there are none.
    pub fn check(&self, status: i32, stdout: &str, messages: &[&str]) -> Result<(), String> {
        let (expected, actual) = (hide_addresses(stdout), hide_addresses(&self.stdout));
        let fault = if self.status != Ok(status) {
            format!("expected status {status}")
        } else if expected != actual {
            format!("wrong output: {}", first_difference(&expected, &actual))
        } else if let Some(missing) = messages.iter().find(|text| !self.stderr.contains(**text)) {
            format!("expected {missing:?} on standard error")
        } else if messages.is_empty() && !self.stderr.is_empty() {
            "expected nothing on standard error".to_owned()
        } else {
            return Ok(());
        };
        Err(format!("{fault}\n{self}"))
    }

    fn anonymous(&self) -> String {
        hide_addresses(&format!("{}\n{}\n{:?}", self.stdout, self.stderr, self.status))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "--- status: {:?}", self.status)?;
        write!(f, "--- stdout:\n{:.3000}\n--- stderr:\n{:.3000}", self.stdout, self.stderr)
    }
}

/// Writes `_123` and `_G123` as `_`: a variable's number tells where the engine happened to put it.
fn hide_addresses(text: &str) -> String {
    let is_address = |word: &str| {
        let digits = word.strip_prefix("_G").or_else(|| word.strip_prefix('_'));
        digits.is_some_and(|digits| digits.parse::<u64>().is_ok())
    };
    let separates = |c: char| !c.is_alphanumeric() && c != '_';
    let mut hidden = String::with_capacity(text.len());
    for piece in text.split_inclusive(separates) {
        let (word, separator) = piece.split_at(piece.trim_end_matches(separates).len());
        hidden.extend([if is_address(word) { "_" } else { word }, separator]);
    }
    hidden
}

fn first_difference(left: &str, right: &str) -> String {
    let same = left.split('\n').zip(right.split('\n')).take_while(|(a, b)| a == b).count();
    let [left, right] = [left, right].map(|text| text.split('\n').nth(same).unwrap_or("(the end)"));
    format!("line {} is\n  {right:.300}\nand not\n  {left:.300}", same + 1)
}

/// A path from the root of the workspace.
pub fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
