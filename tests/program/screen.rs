//! An X server with a window manager, and the viewer running on it.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use image::RgbaImage;
use serde_json::Value;

use crate::{Desk, PROGRAM, eventually, is_near};

const SCREEN: [u32; 2] = [1400, 1000];

/// Openbox settings that leave windows undecorated, at the screen's top-left corner.
///
/// The empty `mouse` element disables click-to-focus. With it on, the window manager freezes the pointer at each press
/// until it has run, and the X server merges the moves meanwhile. On a busy machine they would never reach the program.
const MANAGER_SETTINGS: &str = "<openbox_config xmlns='http://openbox.org/3.4/rc'><mouse/>\
<applications><application class='*'><decor>no</decor><position force='yes'><x>0</x><y>0</y></position></application>\
</applications><theme><keepBorder>no</keepBorder></theme></openbox_config>";

/// A child process that is terminated on drop.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        // Send SIGTERM rather than SIGKILL, so that the X server removes its lock file.
        let _ = Command::new("kill").arg(self.0.id().to_string()).stderr(Stdio::null()).status();
        let _ = self.0.wait();
    }
}

pub struct Screen {
    manager: Running,
    _server: Running,
    display: String,
    pub desk: Desk,
}

pub struct Viewer<'a> {
    pub process: Running,
    screen: &'a Screen,
    pub window: String,
    pub printed: Arc<Mutex<Vec<String>>>,
    pub stderr_lines: Arc<Mutex<Vec<String>>>,
}

fn collect(pipe: impl Read + Send + 'static) -> Arc<Mutex<Vec<String>>> {
    let lines = Arc::<Mutex<Vec<String>>>::default();
    let shared = lines.clone();
    std::thread::spawn(move || {
        for line in BufReader::new(pipe).lines().map_while(Result::ok) {
            shared.lock().unwrap().push(line);
        }
    });
    lines
}

impl Screen {
    pub fn new() -> Self {
        let desk = Desk::new();
        let geometry = format!("{}x{}x24", SCREEN[0], SCREEN[1]);
        let arguments =
            ["-displayfd", "1", "-nolisten", "tcp", "-nocursor", "-noreset", "-fbdir", ".", "-screen", "0", &geometry];
        let mut server = Running(
            desk.command("Xvfb")
                .args(arguments)
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("Xvfb is needed"),
        );
        let display =
            format!(":{}", BufReader::new(server.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap());
        desk.write("rc.xml", MANAGER_SETTINGS);
        let mut manager = desk.command("openbox");
        manager
            .arg("--config-file")
            .arg(desk.path().join("rc.xml"))
            .args(["--startup", &format!("touch '{}/managed'", desk.path().display())])
            .env("DISPLAY", &display)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let manager = Running(manager.spawn().expect("openbox is needed"));
        eventually("a window manager", || desk.path().join("managed").exists());
        Self { manager, _server: server, display, desk }
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = self.desk.command(program);
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    /// Runs xdotool with these space-separated arguments.
    pub fn xdotool(&self, words: &str) -> String {
        String::from_utf8(self.command("xdotool").args(words.split(' ')).output().expect("xdotool is needed").stdout)
            .unwrap()
    }

    pub fn start(&self, arguments: &[&str], environment: &[(&str, &str)]) -> Viewer<'_> {
        let mut command = self.command(PROGRAM);
        command.args(arguments).arg("--print").envs(environment.iter().copied());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let printed = collect(child.stdout.take().unwrap());
        let stderr_lines = collect(child.stderr.take().unwrap());
        let mut viewer = Viewer { process: Running(child), screen: self, window: String::new(), printed, stderr_lines };
        eventually("a first line, and the focus", || {
            assert!(viewer.process.0.try_wait().unwrap().is_none(), "the viewer ended: {:?}", viewer.stderr_lines);
            viewer.window = self.xdotool("getactivewindow").trim().to_owned();
            let owner = self.xdotool(&format!("getwindowpid {}", viewer.window));
            viewer.state().is_some() && owner.trim() == viewer.process.0.id().to_string()
        });
        viewer
    }

    /// Runs `action` while the window manager is suspended, as on a very busy machine.
    pub fn without_manager(&self, action: impl FnOnce()) {
        let signal = |name: &str| Command::new("kill").args([name, &self.manager.0.id().to_string()]).status().unwrap();
        signal("-STOP");
        action();
        signal("-CONT");
    }

    pub fn picture(&self) -> RgbaImage {
        let dump = self.desk.read("Xvfb_screen0");
        let pixels = dump[dump.len() - (4 * SCREEN[0] * SCREEN[1]) as usize..].as_chunks().0;
        RgbaImage::from_raw(
            SCREEN[0],
            SCREEN[1],
            pixels.iter().flat_map(|&[blue, green, red, _]| [red, green, blue, 255]).collect(),
        )
        .unwrap()
    }
}

impl Viewer<'_> {
    pub fn state(&self) -> Option<Value> {
        self.printed.lock().unwrap().last().map(|line| serde_json::from_str(line).unwrap())
    }

    pub fn title(&self) -> String {
        self.screen.xdotool(&format!("getwindowname {}", self.window))
    }

    pub fn activate(&self) {
        self.screen.xdotool(&format!("windowactivate --sync {}", self.window));
        self.wait_until_idle();
    }

    #[track_caller]
    pub fn quit(&mut self) {
        self.screen.xdotool("key ctrl+q");
        eventually("the viewer's end", || self.process.0.try_wait().unwrap().is_some());
        assert!(self.process.0.wait().unwrap().success(), "{:?}", self.stderr_lines);
    }

    pub fn click(&self, x: i32, y: i32) {
        self.screen.xdotool(&format!("mousemove --window {} {x} {y}", self.window));
        self.wait_until_idle();
        self.screen.xdotool("click 1");
    }

    pub fn drag(&self, path: &[(i32, i32)]) {
        let moves: Vec<String> =
            path.iter().map(|(x, y)| format!("mousemove --window {} {x} {y}", self.window)).collect();
        self.screen.xdotool(&format!("{} mousedown 1 {} mouseup 1", moves[0], moves.join(" ")));
    }

    /// Drops files of the desk on the window, as a file manager would.
    pub fn drop_files(&self, names: &[&str]) {
        let paths = names.iter().map(|name| self.screen.desk.path().join(name));
        crate::xdnd::drop_files(&self.screen.display, self.window.parse().unwrap(), paths).unwrap();
    }

    #[track_caller]
    pub fn wait_for_angles(&self, hpr_deg: [f64; 3]) {
        eventually(&format!("the angles {hpr_deg:?}"), || {
            self.state().is_some_and(|state| is_near(&state["hpr_deg"], &hpr_deg, 1e-3))
        });
    }

    /// The viewer's user and system CPU time, in clock ticks.
    fn ticks(&self) -> Vec<String> {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.process.0.id())).unwrap();
        stat.rsplit(')').next().unwrap().split(' ').skip(12).take(2).map(str::to_owned).collect()
    }

    /// Whether any of the viewer's threads is runnable or waiting for the disk. On a busy machine that can last a
    /// while.
    fn has_work(&self) -> bool {
        let threads = std::fs::read_dir(format!("/proc/{}/task", self.process.0.id())).unwrap().flatten();
        let mut stats = threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("stat")).ok());
        stats.any(|stat| !stat.rsplit(") ").next().unwrap().starts_with('S'))
    }

    #[track_caller]
    pub fn wait_until_idle(&self) {
        eventually("no use of the processor", || {
            let before = self.ticks();
            std::thread::sleep(Duration::from_millis(500));
            before == self.ticks() && !self.has_work()
        });
    }

    /// Presses a shortcut that asks for a path, and types it. With no dialog service, the viewer's own prompt opens.
    pub fn type_path(&self, keys: &str, path: &str) {
        self.screen.xdotool(&format!("key {keys}"));
        self.wait_until_idle();
        self.screen.xdotool(&format!("key ctrl+a type {path}"));
        self.screen.xdotool("key Return");
    }
}
