//! The options that shape the picture, and the state that they describe. The viewer and `render` share them.

use std::path::PathBuf;
use std::sync::Arc;

use trackball_viewer::rotation::{Angle, BallMapping, Convention, Curve, Key, Method};

use super::options::{self, List, LogColumns, ModelAxes, Text};
use super::wrong_call;
use crate::lod::Shading;
use crate::log;
use crate::state::{
    Action, CameraAction, Control, Example, Layout, MAX_KEYS, PasteAction, Projection, Settings, Shown, State, Theme,
    TimelineAction, TimelineSettings,
};
use crate::store::{self, SceneFile};

/// Head, pitch and roll of the aircraft when nothing else is asked for: from three quarters, and above.
const FIRST_POSE_DEG: [f64; 3] = [-52.0, 33.0, 0.0];

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// A model (STL, OBJ, PLY, glTF, GLB, OFF or 3MF) or a saved scene. Without one, the built-in aircraft
    file: Option<PathBuf>,
    /// Where to start. A model from a file otherwise starts at the identity
    #[arg(long, value_name = "ROTATION")]
    orientation: Option<String>,
    /// What a drag changes
    #[arg(long)]
    control: Option<Control>,
    /// The window's inner size, or the picture's, in pixels
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    pub size: Option<[u32; 2]>,
    /// The view fills the window, with nothing else in it that takes a drag
    #[arg(long)]
    pub no_panel: bool,
    /// Print one line of JSON at the start, and one whenever the orientation changes
    #[arg(long)]
    pub print: bool,
    /// Set up one of the examples
    #[arg(long, value_name = "NAME", conflicts_with_all = ["keys", "play"])]
    example: Option<Example>,
    #[command(flatten)]
    look: Look,
    #[command(flatten)]
    animation: Animation,
    #[command(flatten)]
    text: Text,
    #[command(flatten)]
    axes: ModelAxes,
    #[command(flatten)]
    log: LogColumns,
    /// Play an orientation log; - follows standard input live
    #[arg(long, value_name = "FILE", conflicts_with = "keys", help_heading = "Logs")]
    play: Option<PathBuf>,
    /// A second log, played as a ghost
    #[arg(long, value_name = "FILE", requires = "play", help_heading = "Logs")]
    pub against: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The look")]
struct Look {
    /// Where the world is seen from; it does not change the orientation
    #[arg(long, value_name = "ROTATION")]
    viewpoint: Option<String>,
    /// How much larger than the fitted size
    #[arg(long, value_name = "FACTOR", value_parser = options::number_in(0.1..=2000.0))]
    zoom: Option<f64>,
    /// How triangles are drawn
    #[arg(long, value_parser = options::variant::<Shading>())]
    shading: Option<Shading>,
    /// Whether far things look smaller
    #[arg(long)]
    projection: Option<Projection>,
    /// The colours of the window
    #[arg(long)]
    theme: Option<Theme>,
    /// When the gimbal's rings are drawn
    #[arg(long, value_name = "WHEN")]
    gimbal: Option<Shown>,
    /// How the pointer is lifted onto the trackball
    #[arg(long, value_parser = options::one_of(BallMapping::all()))]
    mapping: Option<BallMapping>,
    /// Leave out the body's and the world's axes
    #[arg(long)]
    no_axes: bool,
    /// Draw a grid under the model
    #[arg(long)]
    grid: bool,
    /// Draw every triangle in motion too
    #[arg(long)]
    full_detail: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Keyframes")]
struct Animation {
    /// A keyframe; give it once for each
    #[arg(long = "key", value_name = "ROTATION")]
    keys: Vec<String>,
    /// The keys' times in seconds [default: 0,1,2…]
    #[arg(long, value_name = "LIST", value_parser = options::list, requires = "keys")]
    times: Option<List>,
    /// One or more ways to move between the keys, with commas between them
    #[arg(long = "method", value_name = "NAMES", value_delimiter = ',', value_parser = options::one_of(Method::all()))]
    methods: Vec<Method>,
    /// How several methods are shown
    #[arg(long)]
    layout: Option<Layout>,
}

/// A state that still lacks its model and its log, and where those are.
pub struct Setup {
    pub state: State,
    pub model: Option<PathBuf>,
    /// The model was named by a scene, whose keys are worth showing without it.
    pub is_model_optional: bool,
    pub play: Option<PathBuf>,
    pub log_options: log::Options,
}

impl Arguments {
    /// Whether any option gives or asks for numbers, which saved settings must then not reinterpret.
    pub fn deals_in_numbers(&self) -> bool {
        let has_rotations = self.orientation.is_some() || !self.animation.keys.is_empty() || self.play.is_some();
        has_rotations || self.print || self.no_panel || self.text.convention.is_some() || self.control.is_some()
    }

    /// Options count for more than a scene, and a scene for more than `usual`.
    pub fn set_up(&self, usual: Settings) -> anyhow::Result<Setup> {
        let mut state = State::default();
        state.update(Action::SetSettings(usual));
        let (mut model, mut play) = (self.file.clone(), self.play.clone());
        let scene = model.take_if(|path| store::is_scene(path)).map(|path| SceneFile::load(&path)).transpose()?;
        let is_scene = scene.is_some();
        if let Some(file) = scene {
            model = file.model;
            state.update(Action::Restore(Box::new(file.scene)));
        } else if play.is_none() {
            play = model.take_if(|path| crate::is_log(path));
        }
        if model.is_none() && !is_scene {
            let pose = Convention::OpenGl.euler().read(FIRST_POSE_DEG.map(Angle::from_degrees)).rotation();
            state.update(Action::SetReadout(state.to_convention(pose)));
        }
        state.subject.path.clone_from(&model);
        self.axes.apply(self.text.convention, &mut state.subject)?;
        if self.example.is_some() {
            state.update(Action::Example(self.example));
        }
        state.update(Action::SetSettings(self.settings(state.settings)));
        self.set_keys(&mut state)?;
        if let Some(text) = &self.orientation {
            let reading = self.text.read("--orientation", text)?;
            // The text's own tool is as good as a convention that was named.
            if reading.convention != Convention::default() && state.settings.convention.is_none() {
                state.update(Action::SetSettings(state.settings.with_convention(reading.convention)));
            }
            state.update(Action::Paste(PasteAction::Take(reading)));
        }
        if let Some(text) = &self.look.viewpoint {
            let of_the_view = Text { from: None, convention: None, ..self.text.clone() };
            state
                .update(Action::Camera(CameraAction::SetViewpoint(of_the_view.read("--viewpoint", text)?.in_opengl())));
        }
        state.update(Action::Camera(CameraAction::Zoom {
            factor: self.look.zoom.unwrap_or(1.0),
            towards: Default::default(),
        }));
        state.forget_history();
        Ok(Setup { state, model, is_model_optional: is_scene, play, log_options: self.log.options(&self.text)? })
    }

    fn settings(&self, base: Settings) -> Settings {
        let look = &self.look;
        let base = self.text.convention.map_or(base, |convention| base.with_convention(convention));
        Settings {
            control: self.control.unwrap_or(base.control),
            unit: self.text.unit().unwrap_or(base.unit),
            shading: look.shading.unwrap_or(base.shading),
            projection: look.projection.unwrap_or(base.projection),
            theme: look.theme.unwrap_or(base.theme),
            gimbal: look.gimbal.unwrap_or(base.gimbal),
            mapping: look.mapping.unwrap_or(base.mapping),
            show_axes: base.show_axes && !look.no_axes,
            show_grid: base.show_grid || look.grid,
            full_detail: base.full_detail || look.full_detail,
            ..base
        }
    }

    fn set_keys(&self, state: &mut State) -> anyhow::Result<()> {
        let Animation { keys, times, methods, layout } = &self.animation;
        let base = state.timeline.settings.clone();
        state.update(Action::Timeline(TimelineAction::SetSettings(TimelineSettings {
            layout: layout.unwrap_or(base.layout),
            show_plot: base.show_plot || methods.len() > 1,
            methods: if methods.is_empty() { base.methods.clone() } else { methods.clone() },
            ..base
        })));
        if keys.len() > MAX_KEYS {
            return Err(wrong_call(format_args!("a timeline holds at most {MAX_KEYS} keys")));
        } else if !keys.is_empty() {
            let (keys, convention) = self.text.keys(keys, times.as_ref())?;
            let (start, _) = Curve::new(&keys, Method::Slerp)?.span();
            let in_view = |key: Key| Key { rotation: convention.convert(key.rotation, Convention::OpenGl), ..key };
            let mut scene = state.scene();
            scene.document.keys = Arc::new(keys.into_iter().map(in_view).collect());
            state.update(Action::Restore(Box::new(scene)));
            state.update(Action::Timeline(TimelineAction::Seek(start)));
        }
        Ok(())
    }
}
