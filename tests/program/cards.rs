//! The program on a graphics card, working or failing. The Vulkan layer in `card.c` simulates the card.

use serde_json::json;

use crate::screen::{Screen, Viewer};
use crate::{Desk, Outcome, PROGRAM, eventually, finish};

const LAYER: &str = "VK_LAYER_TRACKBALL_card";
const VALIDATION_LAYER: &str = "VK_LAYER_KHRONOS_validation";
const SMALL_WINDOW: [&str; 4] = ["--size", "400x300", "--no-panel", "--no-axes"];

struct Card<'a> {
    desk: &'a Desk,
    variables: Vec<(&'a str, &'a str)>,
}

impl<'a> Card<'a> {
    fn new(desk: &'a Desk) -> Self {
        desk.write("card.c", include_str!("card.c"));
        // The loader unloads a layer when any instance is destroyed, but the layer's memory count must persist.
        let options = ["-shared", "-fPIC", "-Wall", "-Werror", "-Wl,-z,nodelete", "card.c", "-o", "card.so"];
        let built = finish(desk.command("cc").args(options), "");
        assert_eq!(built.status, 0, "{}", built.err);
        let layer = json!({
            "name": LAYER, "type": "GLOBAL", "library_path": "./card.so", "description": "A pretend card",
            "api_version": "1.3.0", "implementation_version": "1",
            "functions": {
                "vkGetInstanceProcAddr": "card_vkGetInstanceProcAddr",
                "vkGetDeviceProcAddr": "card_vkGetDeviceProcAddr",
            },
        });
        desk.write("card.json", json!({"file_format_version": "1.0.0", "layer": layer}).to_string());
        let folder = desk.path().to_str().unwrap();
        Self {
            desk,
            variables: vec![("VK_ADD_LAYER_PATH", folder), ("VK_INSTANCE_LAYERS", LAYER), ("CARD_FOLDER", folder)],
        }
    }

    fn with(mut self, name: &'a str, value: &'a str) -> Self {
        self.variables.push((name, value));
        self
    }

    fn inject(&self, fault: &str) {
        self.desk.write(fault, "");
    }

    fn count(&self, event: &str) -> usize {
        let events = std::fs::read_to_string(self.desk.path().join("events")).unwrap_or_default();
        events.lines().filter(|line| *line == event).count()
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        finish(self.desk.command(PROGRAM).args(arguments).envs(self.variables.iter().copied()), "")
    }
}

#[track_caller]
fn wait_for_stderr(viewer: &Viewer<'_>, text: &str) {
    eventually(text, || viewer.stderr_lines.lock().unwrap().iter().any(|line| line.contains(text)));
}

#[track_caller]
fn assert_follows_a_drag(screen: &Screen, viewer: &Viewer<'_>) {
    viewer.wait_until_idle();
    let before = screen.picture();
    viewer.drag(&[(200, 150), (230, 160), (260, 180)]);
    let changed_pixels = || screen.picture().pixels().zip(before.pixels()).filter(|(a, b)| a != b).count();
    eventually("a picture that has followed the drag", || changed_pixels() > 1000);
    viewer.wait_until_idle();
}

/// Writes a rippled sheet whose triangles need over 20 MB of GPU memory.
fn write_large_model(desk: &Desk) {
    const SIDE: u32 = 900;
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement vertex {}\nproperty float x\nproperty float y\nproperty float z\n\
         element face {}\nproperty list uchar int vertex_indices\nend_header\n",
        SIDE * SIDE,
        (SIDE - 1) * (SIDE - 1)
    );
    let mut bytes = header.into_bytes();
    for vertex in 0..SIDE * SIDE {
        let (x, y) = ((vertex % SIDE) as f32, (vertex / SIDE) as f32);
        bytes.extend([x, y, 40.0 * (x / 50.0).sin()].into_iter().flat_map(f32::to_le_bytes));
    }
    for corner in (0..SIDE * (SIDE - 1)).filter(|corner| corner % SIDE < SIDE - 1) {
        bytes.push(4);
        bytes.extend([corner, corner + 1, corner + SIDE + 1, corner + SIDE].into_iter().flat_map(u32::to_le_bytes));
    }
    desk.write("large.ply", bytes);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn the_validation_layer_finds_nothing_on_a_card_s_path() {
    let screen = Screen::new();
    let card = Card::new(&screen.desk)
        .with("WGPU_VALIDATION", "1")
        .with("RUST_LOG", "wgpu_hal=warn")
        .with("VK_LOADER_DEBUG", "layer");
    let mut viewer = screen.start(&["--size", "800x500"], &card.variables);
    assert_follows_a_drag(&screen, &viewer);
    // The gimbal, translucent ghosts, the grid, each shading mode and snapshots all have their own pipelines.
    for keys in ["e", "b", "d", "k", "Left", "k", "w", "w", "w", "F9"] {
        screen.xdotool(&format!("key {keys}"));
        viewer.wait_until_idle();
    }
    screen.xdotool(&format!("windowsize --sync {} 640 480", viewer.window));
    viewer.type_path("ctrl+p", "shot.png");
    eventually("a picture", || screen.desk.path().join("shot.png").exists());
    viewer.quit();

    let stderr = viewer.stderr_lines.lock().unwrap().join("\n");
    assert!(stderr.contains(&format!("Inserted device layer \"{VALIDATION_LAYER}\"")), "{stderr}");
    assert!(!stderr.contains("VUID-") && !stderr.contains("SYNC-") && !stderr.contains("ERROR"), "{stderr}");
    assert_eq!((card.count("device"), card.count("swapchain that may tear")), (1, 0));
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn the_window_outlives_any_number_of_lost_devices_and_keeps_its_pose() {
    let screen = Screen::new();
    let card = Card::new(&screen.desk);
    let viewer = screen.start(&[&SMALL_WINDOW[..], &["--orientation", "identity"]].concat(), &card.variables);
    for losses in 1..=5 {
        viewer.wait_until_idle();
        card.inject("lose");
        screen.xdotool("key Right");
        eventually("a new device", || card.count("device") == 1 + losses);
    }
    viewer.wait_for_angles([25.0, 0.0, 0.0]);
    wait_for_stderr(&viewer, "the graphics device was lost");

    // A card disappears entirely while its driver is being updated.
    viewer.wait_until_idle();
    card.inject("absent");
    card.inject("lose");
    screen.xdotool("key Right");
    eventually("a look for the card", || card.count("missed") > 0);
    std::fs::remove_file(screen.desk.path().join("absent")).unwrap();
    eventually("the same card again", || card.count("device") == 7);
    assert_follows_a_drag(&screen, &viewer);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn typing_goes_on_across_a_lost_device_and_the_text_is_drawn_again() {
    let screen = Screen::new();
    let card = Card::new(&screen.desk);
    let viewer = screen.start(&["--size", "800x500"], &card.variables);
    viewer.wait_until_idle();
    let menus = || image::imageops::crop_imm(&screen.picture(), 0, 0, 400, 60).to_image();
    screen.xdotool("key ctrl+s");
    viewer.wait_until_idle();
    screen.xdotool("key ctrl+a type before");
    viewer.wait_until_idle();
    let menus_before = menus();
    card.inject("lose");
    screen.xdotool("type And");
    eventually("a new device", || card.count("device") == 2);
    screen.xdotool("type After.json");
    viewer.wait_until_idle();
    eventually("the same menus", || menus() == menus_before);
    screen.xdotool("key Return");
    eventually("a scene of that name", || screen.desk.path().join("beforeAndAfter.json").exists());
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn an_adapter_s_number_does_not_pass_to_another_when_it_is_gone() {
    let screen = Screen::new();
    let card = Card::new(&screen.desk);
    let viewer = screen.start(&[&SMALL_WINDOW[..], &["--adapter", "1"]].concat(), &card.variables);
    viewer.wait_until_idle();
    card.inject("absent");
    card.inject("lose");
    screen.xdotool("key Right");
    wait_for_stderr(&viewer, "the adapter that --adapter names has failed");
    wait_for_stderr(&viewer, "Pretend card, discrete, through Vulkan: the adapter has disappeared");
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn the_doctor_names_what_keeps_an_adapter_from_being_used() {
    let screen = Screen::new();
    let card = Card::new(&screen.desk);
    let doctor =
        |variables: &[(&str, &str)]| finish(screen.command(PROGRAM).arg("doctor").envs(variables.to_vec()), "");
    card.inject("lose");
    let report = doctor(&card.variables).out;
    assert!(report.contains("failed: the graphics device was lost"), "{report}");
    assert!(!report.contains("no adapter"), "{report}");
    card.inject("lose");
    let named = doctor(&[&card.variables[..], &[("WGPU_ADAPTER_NAME", "pretend")]].concat());
    assert_eq!(named.status, 1, "{}", named.err);
    assert!(named.err.contains("that WGPU_ADAPTER_NAME names has failed"), "{}", named.err);
    card.inject("absent");
    let report = doctor(&card.variables).out;
    assert!(report.contains("Vulkan gives no adapter"), "{report}");

    for (variables, cause) in [
        (&[("WGPU_ADAPTER_NAME", "voodoo")][..], "“voodoo” matches no graphics adapter"),
        (&[("WGPU_BACKEND", "vulcan")], "“vulcan”, which is none of this system's back ends: vulkan, gl."),
        (&[("WGPU_BACKEND", "vulkan"), ("VK_ICD_FILENAMES", "none.json")], "VK_ICD_FILENAMES is “none.json”"),
    ] {
        let outcome = doctor(variables);
        assert_eq!(outcome.status, 1, "{}", outcome.err);
        assert!(outcome.err.contains(cause), "{}", outcome.err);
    }
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_suboptimal_surface_is_set_up_again_and_a_minimised_one_is_not_drawn() {
    let screen = Screen::new();
    let card = Card::new(&screen.desk);
    let viewer = screen.start(&[&SMALL_WINDOW[..], &["--play", "-", "--from", "hpr"]].concat(), &card.variables);
    viewer.wait_until_idle();
    let swapchains = card.count("swapchain");
    card.inject("suboptimal");
    for _ in 0..2 {
        screen.xdotool("key minus");
        viewer.wait_until_idle();
    }
    assert_eq!(card.count("swapchain"), swapchains + 1);

    screen.xdotool(&format!("windowminimize --sync {}", viewer.window));
    viewer.wait_until_idle();
    let frames = card.count("frame");
    std::io::Write::write_all(&mut viewer.process.0.stdin.as_ref().unwrap(), &b"40 0 0\n".repeat(20)).unwrap();
    viewer.wait_for_angles([40.0, 0.0, 0.0]);
    viewer.wait_until_idle();
    assert_eq!(card.count("frame"), frames);
    viewer.activate();
    eventually("a frame", || card.count("frame") > frames);
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_card_that_shows_no_frame_gives_way_to_another_back_end_unless_it_was_asked_for() {
    for fault in ["no-swapchain", "no-shaders"] {
        let screen = Screen::new();
        let card = Card::new(&screen.desk);
        card.inject(fault);
        let viewer = screen.start(&SMALL_WINDOW, &card.variables);
        wait_for_stderr(&viewer, "through OpenGL");
        assert_follows_a_drag(&screen, &viewer);

        let forced = finish(screen.command(PROGRAM).args(["--adapter", "pretend"]).envs(card.variables.clone()), "");
        assert_eq!(forced.status, 1, "{}", forced.err);
        assert!(forced.err.contains("Without --adapter"), "{}", forced.err);

        let report = finish(screen.command(PROGRAM).arg("doctor").envs(card.variables.clone()), "").out;
        let trials: Vec<&str> = report.lines().filter_map(|line| line.strip_prefix("  trial:  ")).collect();
        assert!(report.contains("adapter 1: Pretend card, discrete, through Vulkan"), "{report}");
        assert!(matches!(trials[..], [first, "works"] if first.starts_with("failed")), "{report}");
    }
}

#[test]
#[ignore = "needs Xvfb and a graphics driver"]
fn a_model_that_is_too_large_for_the_card_is_reduced_in_the_window_and_drawn_elsewhere_for_a_file() {
    let screen = Screen::new();
    write_large_model(&screen.desk);
    let card = Card::new(&screen.desk).with("CARD_MEGABYTES", "48");
    let viewer = screen.start(&[&SMALL_WINDOW[..], &["large.ply"]].concat(), &card.variables);
    wait_for_stderr(&viewer, "out of memory, so the model is drawn with less detail");
    assert_follows_a_drag(&screen, &viewer);
    assert!(!viewer.stderr_lines.lock().unwrap().concat().contains("OpenGL"), "{:?}", viewer.stderr_lines);

    let rendered = card.run(&["render", "large.ply", "-o", "large.png", "--size", "400x300"]);
    assert_eq!(rendered.status, 0, "{}", rendered.err);
    assert!(rendered.err.contains("Pretend card, discrete, through Vulkan: the graphics device ran out of memory"));

    // The fallback adapter has room for the whole model, so the out-of-memory notice must be replaced.
    card.inject("absent");
    card.inject("lose");
    screen.xdotool("key Right");
    wait_for_stderr(&viewer, "so a slower software driver is used");
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_card_through_gl_comes_before_software_and_an_adapter_can_be_named() {
    let desk = Desk::new();
    let run = |arguments: &[&str], variables: &[(&str, &str)]| {
        finish(desk.command(PROGRAM).args(arguments).envs(variables.iter().copied()), "")
    };
    // Mesa's GL driver can be given any name, and wgpu recognises a software driver only by its name.
    let report = run(&["doctor"], &[("force_gl_renderer", "Radeon")]).out;
    assert!(report.contains("adapter 1: Radeon, hardware, through OpenGL"), "{report}");
    assert!(report.contains("variable: force_gl_renderer=Radeon"), "{report}");

    let card = Card::new(&desk);
    let render = ["render", "-o", "a.png", "--size", "64x64"];
    for (adapter, devices) in [("2", 0), ("software opengl", 0), ("1", 1), ("PRETEND", 2)] {
        assert_eq!(card.run(&[&render[..], &["--adapter", adapter]].concat()).status, 0);
        assert_eq!(card.count("device"), devices, "{adapter}");
    }
    let refused = card.with("WGPU_ADAPTER_NAME", "voodoo").run(&render);
    assert_eq!(refused.status, 1);
    assert!(refused.err.contains("“voodoo” matches no graphics adapter:\n  1. Pretend card"), "{}", refused.err);
}

#[test]
#[ignore = "needs a graphics driver"]
fn the_frame_benchmark_times_each_quality_at_both_sizes() {
    let desk = Desk::new();
    desk.write("triangle.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let outcome = finish(desk.command(PROGRAM).args(["benchmark", "triangle.obj"]), "");
    assert_eq!(outcome.status, 0, "{}", outcome.err);
    for size in ["1920x1080", "3840x2160"] {
        let (_, times) = outcome.out.lines().find_map(|line| line.split_once(size)).expect(size);
        let times_ms: Vec<f64> = times.split_whitespace().filter_map(|word| word.parse().ok()).collect();
        assert!(times_ms.len() == 4 && times_ms.iter().all(|&time_ms| time_ms > 0.0), "{}", outcome.out);
    }
}
