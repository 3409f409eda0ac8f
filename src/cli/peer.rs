//! Another program, which is asked about one line at a time.

use std::cell::LazyCell;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::TERM_SIGNALS;

use super::console::caught;
use crate::diagnostic::wording::quoted;
use crate::tools::audit::{Peer, Reply};

/// How long an answer may be, in bytes.
const LONGEST: u64 = 16 << 10;
/// How much longer than others the first answer may take, since the command has to start.
const START: Duration = Duration::from_secs(5);
/// How often a wait looks for Ctrl-C.
const GLANCE: Duration = Duration::from_millis(50);
/// How long a line that was not asked for is waited for, beside the time that an answer has taken.
const GRACE: Duration = Duration::from_millis(200);
#[cfg(unix)]
const HANG_UP: &[i32] = &[signal_hook::consts::SIGHUP];
#[cfg(not(unix))]
const HANG_UP: &[i32] = &[];
/// A command that has crashed this often without one answer never will answer.
const CRASHES: usize = 3;

pub(super) struct Outsider<'a> {
    words: &'a [String],
    timeout: Duration,
    /// Signals are caught only from the first question on, since until then the command is idle.
    interrupt: LazyCell<Arc<AtomicBool>>,
    process: Option<Process>,
    /// A program that it has answered, with which to wait for it to start again.
    greeting: Option<String>,
    crashes: usize,
    /// Why it is not asked any more.
    pub failure: Option<String>,
}

impl<'a> Outsider<'a> {
    pub fn start(words: &'a [String], timeout: Duration) -> Result<Self, String> {
        // They do not reach the command, which must be ended from here.
        let interrupt: LazyCell<_> = LazyCell::new(|| caught(&[TERM_SIGNALS, HANG_UP].concat()));
        let process = Some(Process::start(words)?);
        Ok(Self { words, timeout, interrupt, process, greeting: None, crashes: 0, failure: None })
    }

    pub fn has_answered(&self) -> bool {
        self.greeting.is_some()
    }

    fn no_stray_line(&mut self, patience: Duration) -> Result<(), String> {
        let stray = self.process.as_ref().and_then(|it| it.lines.recv_timeout(patience).ok());
        stray.map_or(Ok(()), |(line, _)| {
            self.process = None;
            let line = printable(&line);
            Err(format!("it writes more than one line for some program, so its answers are out of step; the line that was left over is `{line}`"))
        })
    }

    /// The error says why the command cannot be asked any more.
    fn exchange(&mut self, program: &str) -> Result<Reply, String> {
        self.no_stray_line(Duration::ZERO)?;
        let mut process = self.process.take().map_or_else(|| Process::start(self.words), Ok)?;
        if let Some(greeting) = self.greeting.as_ref().filter(|_| !process.has_answered) {
            let answer = process.ask(greeting, self.timeout + START, &self.interrupt);
            answer.map_err(|it| format!("once started again, it {it}"))?;
        }
        let patience = if process.has_answered { self.timeout } else { self.timeout + START };
        let answer = process.ask(program, patience, &self.interrupt);
        match &answer {
            _ if self.interrupt.load(Ordering::Relaxed) => return Err("it was interrupted".into()),
            Ok(_) => {
                self.greeting.get_or_insert_with(|| program.to_owned());
                self.process = Some(process);
            }
            Err(breakdown) if !self.has_answered() => {
                self.crashes += 1;
                if self.crashes >= CRASHES || !process.has_ended {
                    return Err(format!(
                        "it never answers: given {}, it {breakdown}",
                        quoted(program)
                    ));
                }
            }
            Err(_) => {}
        }
        Ok(answer.map_or_else(Reply::Breakdown, Reply::Answer))
    }
}

impl Peer for Outsider<'_> {
    fn ask(&mut self, program: &str) -> Reply {
        self.exchange(program).unwrap_or_else(|failure| {
            self.failure = Some(failure);
            Reply::Gone
        })
    }

    fn restart(&mut self) {
        self.process = None;
    }

    fn is_in_step(&mut self) -> bool {
        let slowest = self.process.as_ref().map_or(Duration::ZERO, |process| process.slowest);
        self.no_stray_line(GRACE + slowest).map_err(|failure| self.failure = Some(failure)).is_ok()
    }
}

/// Each pipe has a thread, so that no wait is without an end.
struct Process {
    child: Child,
    questions: Sender<String>,
    /// Each line, and whether more came with it.
    lines: Receiver<(String, bool)>,
    /// The end of what it has written to its standard error.
    complaints: Arc<Mutex<Vec<u8>>>,
    /// The longest that an answer has taken, but for the first.
    slowest: Duration,
    has_answered: bool,
    has_ended: bool,
}

impl Process {
    fn start(words: &[String]) -> Result<Self, String> {
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        // In a group of its own, whatever it starts can be ended with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child =
            command.spawn().map_err(|error| format!("it cannot be started: {error}"))?;
        let ((questions, asked), (answers, lines)) =
            (mpsc::channel::<String>(), mpsc::sync_channel(1));
        let complaints = Arc::<Mutex<Vec<u8>>>::default();
        if let (Some(mut input), Some(output), Some(mut errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        {
            thread::spawn(move || {
                asked.iter().try_for_each(|line| input.write_all(line.as_bytes()))
            });
            thread::spawn(move || {
                let (mut output, mut line) = (BufReader::new(output), Vec::new());
                while let Ok(length @ 1..) =
                    output.by_ref().take(LONGEST).read_until(b'\n', &mut line)
                {
                    let has_more = length as u64 == LONGEST || !output.buffer().is_empty();
                    answers
                        .send((
                            String::from_utf8_lossy(&std::mem::take(&mut line)).into_owned(),
                            has_more,
                        ))
                        .ok()?;
                }
                Some(())
            });
            let (kept, mut buffer) = (complaints.clone(), [0; 4096]);
            thread::spawn(move || {
                while let (Ok(length @ 1..), Ok(mut kept)) = (errors.read(&mut buffer), kept.lock())
                {
                    kept.extend(&buffer[..length]);
                    let excess = kept.len().saturating_sub(buffer.len());
                    kept.drain(..excess);
                }
            });
        }
        Ok(Self {
            child,
            questions,
            lines,
            complaints,
            slowest: Duration::ZERO,
            has_answered: false,
            has_ended: false,
        })
    }

    /// The answer, or what the process does in place of one.
    fn ask(
        &mut self,
        program: &str,
        patience: Duration,
        interrupt: &AtomicBool,
    ) -> Result<String, String> {
        // If it has ended, that is seen below.
        let _ = self.questions.send(format!("{program}\n"));
        let start = Instant::now();
        while start.elapsed() < patience && !interrupt.load(Ordering::Relaxed) {
            match self.lines.recv_timeout(GLANCE.min(patience)) {
                Ok((line, true)) => {
                    return Err(format!(
                        "writes more than one short line, from {} on",
                        quoted(&printable(&line))
                    ));
                }
                Ok((line, false)) => {
                    if std::mem::replace(&mut self.has_answered, true) {
                        self.slowest = self.slowest.max(start.elapsed());
                    }
                    return Ok(printable(&line));
                }
                Err(RecvTimeoutError::Disconnected) => return Err(self.ending()),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        Err(format!("gives no answer in {} s", patience.as_secs_f64()))
    }

    fn ending(&mut self) -> String {
        self.has_ended = true;
        // Its output closes just before it ends, and before its last words have been read.
        thread::sleep(GLANCE);
        let status =
            self.child.try_wait().ok().flatten().map(|it| format!(" ({it})")).unwrap_or_default();
        let complaints = self
            .complaints
            .lock()
            .map(|it| String::from_utf8_lossy(&it).into_owned())
            .unwrap_or_default();
        // A backtrace is indented, whether it comes before the message or after.
        let last =
            complaints.lines().rfind(|it| it.starts_with(|first: char| !first.is_whitespace()));
        let last = last.map(|it| format!(", saying \"{}\"", printable(it))).unwrap_or_default();
        format!("stops{status}{last}")
    }
}

fn printable(line: &str) -> String {
    line.trim().replace(char::is_control, " ")
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only if there is nothing left to end.
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::KILL,
        );
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
