use image::{AnimationDecoder, RgbaImage};

use crate::{Desk, PROGRAM, finish, numbers};

/// Centres of small red, green and blue octahedra. Two more, in grey, make the bounds a cube about the origin.
const MARKS: [[f64; 3]; 3] = [[0.8, 0.1, 0.3], [-0.2, 0.7, -0.4], [0.1, -0.5, 0.8]];

pub fn marked_obj() -> String {
    let centres = MARKS.into_iter().chain([[0.97; 3], [-0.97; 3]]);
    let octahedron = |([x, y, z], colour): ([f64; 3], &str)| {
        let corners =
            [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0], [0.0, 0.0, -1.0]];
        let vertices =
            corners.map(|[i, j, k]| format!("v {} {} {} {colour}\n", x + 0.03 * i, y + 0.03 * j, z + 0.03 * k));
        let faces = [(6, 5), (5, 4), (4, 3), (3, 6)].map(|(a, b)| format!("f -{a} -{b} -2\nf -{b} -{a} -1\n"));
        vertices.concat() + &faces.concat()
    };
    centres.zip(["1 0 0", "0 1 0", "0 0 1", "0.5 0.5 0.5", "0.5 0.5 0.5"]).map(octahedron).collect()
}

/// Checks that each mark is where the row-major `matrix` puts it, in a view of this size at the picture's top left.
#[track_caller]
pub fn assert_marks_follow(picture: &RgbaImage, matrix: &[f64], [width, height]: [u32; 2]) {
    for (channel, mark) in MARKS.into_iter().enumerate() {
        // The model's radius, out to a grey tip, is 86% of the trackball's. The camera is six radii away.
        let [x, y, z] = [0, 1, 2].map(|row| {
            (0..3).map(|i| matrix[3 * row + i] * mark[i]).sum::<f64>() / (1.0 + 2.0 * 0.97_f64.powi(2)).sqrt()
        });
        let scale = 0.86 * f64::from(width.min(height)) / 2.0 / (1.0 - z / 6.0);
        let expected = [f64::from(width) / 2.0 + scale * x, f64::from(height) / 2.0 - scale * y];
        let is_mark =
            |pixel: &image::Rgba<u8>| (0..3).all(|i| if i == channel { pixel[i] > 100 } else { pixel[i] < 70 });
        let found: Vec<_> =
            picture.enumerate_pixels().filter(|&(x, y, pixel)| x < width && y < height && is_mark(pixel)).collect();
        let sums =
            found.iter().fold([0.0; 2], |sum, &(x, y, _)| [sum[0] + f64::from(x) + 0.5, sum[1] + f64::from(y) + 0.5]);
        let centre = sums.map(|sum| sum / found.len() as f64);
        assert!(
            (centre[0] - expected[0]).hypot(centre[1] - expected[1]) < 2.0,
            "mark {channel} is at {centre:?}, not {expected:?}"
        );
    }
}

pub fn picture(desk: &Desk, name: &str) -> RgbaImage {
    image::load_from_memory(&desk.read(name)).unwrap().into_rgba8()
}

fn render(desk: &Desk, arguments: &[&str]) -> RgbaImage {
    desk.text(&[&["render", "-o", "out.png", "--no-axes"], arguments].concat());
    picture(desk, "out.png")
}

#[test]
#[ignore = "needs a graphics driver"]
fn marked_vertices_land_where_the_printed_matrix_says_on_both_back_ends() {
    let desk = Desk::new();
    desk.write("marks.obj", marked_obj());
    for backend in ["vulkan,metal,dx12", "gl"].into_iter().take(if cfg!(target_os = "linux") { 2 } else { 1 }) {
        let arguments = [
            "render",
            "marks.obj",
            "-o",
            "out.png",
            "--no-axes",
            "--size",
            "900x700",
            "--orientation",
            "hpr: 50 -35 20",
            "--print",
        ];
        let outcome = finish(desk.command(PROGRAM).args(arguments).env("WGPU_BACKEND", backend), "");
        if is_old_opengl(&outcome) {
            continue;
        }
        let printed: serde_json::Value = serde_json::from_str(&outcome.out).expect(&outcome.err);
        assert_marks_follow(&picture(&desk, "out.png"), &numbers(&printed["matrix"]), [900, 700]);
    }
}

/// Whether the program rejected the OpenGL context as too old, as it does NVIDIA's. Mesa's is never rejected.
pub fn is_old_opengl(outcome: &crate::Outcome) -> bool {
    outcome.status == 1 && outcome.err.contains("OpenGL context is older than 4.2")
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "needs a graphics driver"]
fn an_opengl_context_that_would_draw_wrong_colours_is_refused() {
    let desk = Desk::new();
    let as_nvidias =
        [("WGPU_BACKEND", "gl"), ("MESA_GL_VERSION_OVERRIDE", "3.3"), ("MESA_GLSL_VERSION_OVERRIDE", "330")];
    let outcome = finish(desk.command(PROGRAM).args(["render", "-o", "out.png"]).envs(as_nvidias), "");
    assert!(is_old_opengl(&outcome), "{}", outcome.err);
    assert!(!desk.path().join("out.png").exists());
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_right_handed_convention_sets_the_models_axes() {
    let desk = Desk::new();
    desk.write("marks.obj", marked_obj());
    let view_from_ros = [0.0, -1.0, 0.0, 0.0, 0.0, 1.0, -1.0, 0.0, 0.0];
    assert_marks_follow(
        &render(&desk, &["marks.obj", "--size", "800x800", "--convention", "ros"]),
        &view_from_ros,
        [800, 800],
    );
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_model_looks_the_same_whatever_its_size_and_offset_and_from_either_side() {
    let desk = Desk::new();
    let triangle = |scale: f64, offset: f64, face: &str| {
        let corners = [[0.0, 0.0], [3.0, 0.0], [0.0, 2.0]]
            .map(|[x, y]| format!("v {:e} {:e} {offset:e}\n", offset + scale * x, offset + scale * y));
        desk.write("triangle.obj", corners.concat() + face);
        render(&desk, &["triangle.obj", "--size", "200x200", "--transparent"])
    };
    let usual = triangle(1.0, 0.0, "f 1 2 3");
    assert_eq!(usual[(0, 0)][3], 0);
    assert!(usual[(80, 120)].0.iter().all(|&channel| channel > 150), "{:?}", usual[(80, 120)]);
    assert!(usual.pixels().any(|pixel| (1..255).contains(&pixel[3])), "its edges are not smooth");
    for other in [
        triangle(1e-60, 0.0, "f 1 2 3"),
        triangle(1e60, 0.0, "f 1 2 3"),
        triangle(0.01, 5e6, "f 1 2 3"),
        triangle(1.0, 0.0, "f 3 2 1"),
    ] {
        assert!(usual.iter().zip(other.iter()).filter(|(a, b)| a.abs_diff(**b) > 2).count() < 20);
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_texture_is_the_right_way_up_and_clear_where_it_says_so() {
    let desk = Desk::new();
    let quarters = [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 128], [0; 4]];
    RgbaImage::from_fn(32, 32, |x, y| quarters[(x / 16 + 2 * (y / 16)) as usize].into())
        .save(desk.path().join("skin.png"))
        .unwrap();
    desk.write("card.mtl", "newmtl a\nmap_Kd skin.png\nmap_d skin.png\n");
    desk.write("card.obj", "mtllib card.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n");
    desk.text(&["export", "card.obj", "-o", "card.glb"]);
    for name in ["card.obj", "card.glb"] {
        let card = render(&desk, &[name, "--size", "200x200", "--transparent"]);
        for (position, expected) in [(72, 72), (128, 72), (72, 128), (128, 128)].into_iter().zip(quarters) {
            assert!(
                card[position].0.iter().zip(expected).all(|(got, expected)| got.abs_diff(expected) < 40),
                "{name}: {:?} is not {expected:?}",
                card[position]
            );
        }
    }
}

#[test]
#[ignore = "needs a graphics driver"]
fn an_animation_is_written_as_frames_or_a_gif_and_the_matrix_method_collapses() {
    let desk = Desk::new();
    let keys = [
        "--key",
        "hpr: 0 90 0",
        "--key",
        "hpr: 0 90 180",
        "--method",
        "matrix",
        "--frames",
        "3",
        "--size",
        "160x160",
        "--no-axes",
    ];
    desk.text(&[&["render", "-o", "turn.png"][..], &keys].concat());
    let teal = |name| picture(&desk, name).pixels().filter(|pixel| pixel[0] < 60 && pixel[1] > 140).count();
    assert!(teal("turn-0001.png") > 100);
    assert_eq!(teal("turn-0002.png"), 0);
    assert!(teal("turn-0003.png") > 100);

    desk.text(&[&["render", "-o", "turn.gif"][..], &keys].concat());
    assert_eq!(
        image::codecs::gif::GifDecoder::new(std::io::Cursor::new(desk.read("turn.gif"))).unwrap().into_frames().count(),
        3
    );
}

#[test]
#[ignore = "needs a graphics driver"]
fn a_scene_whose_model_is_missing_still_has_its_keys() {
    let desk = Desk::new();
    desk.write("scene.json", include_str!("../data/scene-v1.json"));
    let outcome = desk.run(&["render", "scene.json", "-o", "out.png", "--size", "200x100", "--time", "2.5", "--print"]);
    assert_eq!(outcome.status, 0);
    assert!(outcome.err.contains("bracket.stl"), "{}", outcome.err);
    crate::assert_near(
        &serde_json::from_str::<serde_json::Value>(&outcome.out).unwrap()["wxyz"],
        &[0.6, 0.0, 0.0, -0.8],
        1e-12,
    );
}
