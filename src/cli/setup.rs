//! The options that shape the picture, and the state that they describe. The viewer and `render` share them.

use std::path::{Path, PathBuf};

use glam::DVec2;
use trackball_io::job::Progress;
use trackball_io::text::terminal;
use trackball_log as log;
use trackball_mesh::lod::Shading;
use trackball_mesh::{BuiltIn, Format};
use trackball_viewer::rotation::{Angle, BallMapping, Convention, Key, Method};

use super::options::{self, GivenKeys, List, LogColumns, ModelOptions, Part, RotationText, shared_axes};
use super::wrong_call;
use crate::open::{self, LogOpening, Opening};
use crate::render::Adapters;
use crate::state::{
    Action, Arrangement, Camera, CameraAction, Control, Example, GimbalShown, KeyAction, Keys, MAX_KEYS, ModelAction,
    ModelFile, OpeningView, PasteAction, Projection, Setting, State, Theme, TimelineAction,
};

/// When nothing else is asked for, a built-in model has this head, pitch and roll, and is seen from three quarters and above.
const FIRST_POSE_DEG: [f64; 3] = [-52.0, 33.0, 0.0];

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[arg(help = format!("A model ({}) or a saved scene. Without one, the built-in aircraft", Format::listed()))]
    file: Option<PathBuf>,
    /// A built-in model, in place of a file
    #[arg(long, value_name = "NAME", conflicts_with = "file", value_parser = options::variant::<BuiltIn>())]
    built_in: Option<BuiltIn>,
    /// Where to start. A model from a file otherwise starts at the identity, or where the engine's importer leaves it
    #[arg(long, value_name = "ROTATION")]
    orientation: Option<String>,
    /// What a drag changes
    #[arg(long, value_parser = options::variant::<Control>())]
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
    /// Open one of the lessons
    #[arg(long, value_name = "NAME", conflicts_with_all = ["keys", "play"], value_parser = options::variant::<Example>())]
    example: Option<Example>,
    /// The graphics adapter: its number in `trackball doctor`, or words of its name there, such as "nvidia vulkan"
    #[arg(long, value_name = "WHICH")]
    adapter: Option<String>,
    #[command(flatten)]
    look: Look,
    #[command(flatten)]
    animation: Animation,
    #[command(flatten)]
    text: RotationText,
    #[command(flatten)]
    model: ModelOptions,
    #[command(flatten)]
    log: LogColumns,
    /// Play an orientation log; - follows standard input live
    #[arg(long, value_name = "FILE", conflicts_with = "keys", help_heading = "Logs")]
    play: Option<PathBuf>,
    /// A second log, played as a ghost
    #[arg(long, value_name = "FILE", help_heading = "Logs")]
    against: Option<PathBuf>,
    /// Write the live stream's samples to a new file as they come
    #[arg(long, value_name = "FILE", requires = "play", help_heading = "Logs")]
    pub record: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The look")]
struct Look {
    /// Where the world is seen from; it does not change the orientation
    #[arg(long, value_name = "ROTATION")]
    viewpoint: Option<String>,
    /// How much larger than the fitted size
    #[arg(long, value_name = "FACTOR", value_parser = options::number_in(Camera::ZOOMS))]
    zoom: Option<f64>,
    /// How triangles are drawn
    #[arg(long, value_parser = options::variant::<Shading>())]
    shading: Option<Shading>,
    /// Whether far things look smaller
    #[arg(long, value_parser = options::variant::<Projection>())]
    projection: Option<Projection>,
    /// The colours of the window
    #[arg(long, value_parser = options::variant::<Theme>())]
    theme: Option<Theme>,
    /// When the gimbal's rings are drawn
    #[arg(long, value_name = "WHEN", value_parser = options::variant::<GimbalShown>())]
    gimbal: Option<GimbalShown>,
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
    #[arg(long, value_parser = options::variant::<Arrangement>())]
    layout: Option<Arrangement>,
}

/// A state that still lacks its model and its log, and how to get those.
pub struct Setup {
    pub state: State,
    pub openings: Vec<Opening>,
    /// How to read standard input, if it is to be followed.
    pub live: Option<log::Options>,
}

impl Arguments {
    pub fn adapters(&self) -> Adapters {
        Adapters::new(self.adapter.as_deref())
    }

    /// Whether any option gives or asks for numbers, which saved settings must then not reinterpret.
    pub fn deals_in_numbers(&self) -> bool {
        let has_rotations = self.orientation.is_some() || !self.animation.keys.is_empty() || self.play.is_some();
        has_rotations || self.print || self.no_panel || self.text.convention.is_some() || self.control.is_some()
    }

    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Where the window first sees a file from. Scripts and a named viewpoint keep the view that they know.
    pub fn opening_view(&self) -> OpeningView {
        let is_fixed = self.print || self.no_panel || self.look.viewpoint.is_some();
        if is_fixed { OpeningView::Unchanged } else { OpeningView::ThreeQuarters }
    }

    /// Options count for more than an example, that for more than a scene, and that for more than `state`.
    pub fn set_up(&self, mut state: State) -> anyhow::Result<Setup> {
        let mut log_path = self.play.clone();
        match self.file.clone().map(Opening::of) {
            Some(scene @ Opening::Scene { .. }) => {
                let opened = scene.read(&Progress::default())?;
                open::report(scene.path(), &opened.warnings);
                state.update(opened.action);
            }
            Some(Opening::Log(log)) if log_path.is_none() => {
                log_path = Some(log.path);
                await_built_in(&mut state, BuiltIn::Aircraft);
            }
            Some(model) => {
                let path = model.path().map(Path::to_owned).unwrap_or_default();
                state.update(Action::AwaitModel(ModelFile::new(path.clone(), Format::likely(&path))));
            }
            None => await_built_in(&mut state, self.built_in.unwrap_or_default()),
        }
        self.describe_model(&mut state)?;
        state.update(Action::ForgetHistory);
        if let Some(example) = self.example {
            state.update(Action::OpenLesson(example));
        }
        state.update(Action::Override(self.settings()));
        self.set_rotations(&mut state)?;
        self.set_camera(&mut state)?;
        state.update(Action::ForgetHistory);

        let mut openings = vec![Opening::awaited_model(state.loaded_model().file())];
        let mut live = None;
        let options = self.log.options(&self.text)?;
        // A model's own animation is a log too.
        if log_path.is_none() && self.log.stream.is_some() {
            log_path = state.loaded_model().path().map(Path::to_owned);
        }
        if self.record.is_some() && log_path.as_deref() != Some(Path::new("-")) {
            return Err(wrong_call("--record is for a live stream, --play -"));
        }
        match log_path {
            None if self.against.is_some() => {
                return Err(wrong_call("--against needs a first log; give it with --play"));
            }
            Some(path) if path == Path::new("-") => live = Some(options),
            Some(path) => {
                let against = self.log.second_path(&path, self.against.as_deref()).map(Path::to_owned);
                openings.push(Opening::Log(LogOpening { against, ..LogOpening::new(path, options) }));
            }
            None if self.log.are_given() => {
                terminal::warn(
                    "--stream, --columns, --rate, --mount and the units hold only for a log that is named with them",
                );
            }
            None => {}
        }
        if live.is_some() && (self.against.is_some() || self.log.against_stream.is_some()) {
            terminal::warn("--against is left out: a live stream is not compared with a log");
        }
        Ok(Setup { state, openings, live })
    }

    /// The options replace only those things that they name of a scene's model.
    fn describe_model(&self, state: &mut State) -> anyhow::Result<()> {
        let axes = self.model.upright_axes(self.text.convention)?;
        if axes.named.is_some() {
            state.update(Action::Model(ModelAction::Describe { named: axes.named, identity: axes.identity }));
        }
        if axes.length_unit.is_some() {
            state.update(Action::Model(ModelAction::SetLengthUnit(axes.length_unit)));
        }
        Ok(())
    }

    /// Sets the starting pose and the keys. A tool that their texts name is as good as `--convention`.
    fn set_rotations(&self, state: &mut State) -> anyhow::Result<()> {
        let Animation { keys, times, .. } = &self.animation;
        if keys.len() > MAX_KEYS {
            return Err(wrong_call(format_args!("a timeline holds at most {MAX_KEYS} keys")));
        }
        let keys = self.text.keys(keys, times.as_ref())?;
        let read = |text| self.text.read_part("--orientation", text, Part::WholeTransform);
        let orientation = self.orientation.as_deref().map(read).transpose()?;
        let named = shared_axes(orientation.iter().chain(&keys.rotations))?;
        if let Some(named) = named.filter(|named| named.read_beside(state.convention()) != state.convention()) {
            state.update(Action::Override(Setting::for_convention(named).into()));
        }

        if state.loaded_model().is_named_by_command_line() && self.example.is_none() {
            state.update(Action::Model(ModelAction::StartAsImported));
        }
        self.set_timeline(state, &keys)?;
        if let Some(orientation) = orientation {
            let reading = orientation.reading_as(state.convention())?.into_owned();
            state.update(Action::Paste(PasteAction::Take(reading)));
        }
        Ok(())
    }

    fn settings(&self) -> Vec<Setting> {
        let look = &self.look;
        let given = [
            self.control.map(Setting::Control),
            self.text.unit().map(Setting::Unit),
            look.shading.map(Setting::Shading),
            look.projection.map(Setting::Projection),
            look.theme.map(Setting::Theme),
            look.gimbal.map(Setting::Gimbal),
            look.mapping.map(Setting::Mapping),
            look.no_axes.then_some(Setting::ShowAxes(false)),
            look.grid.then_some(Setting::ShowGrid(true)),
            look.full_detail.then_some(Setting::FullDetail(true)),
        ];
        let mut settings: Vec<Setting> = given.into_iter().flatten().collect();
        if let Some(convention) = self.text.convention {
            settings.extend(Setting::for_convention(convention));
        }
        settings
    }

    fn set_timeline(&self, state: &mut State, keys: &GivenKeys<'_>) -> anyhow::Result<()> {
        let Animation { methods, layout, .. } = &self.animation;
        let mut settings = state.timeline().settings().clone();
        if let Some(arrangement) = *layout {
            settings.arrangement = arrangement;
        }
        if !methods.is_empty() {
            settings.methods.clone_from(methods);
            settings.show_plot |= methods.len() > 1;
        }
        state.update(Action::Timeline(TimelineAction::SetSettings(settings)));

        let placement = state.placement_for(state.settings().convention);
        let stored = |key: Key| Key { rotation: placement.stored_pose(key.rotation.into()).rotation, ..key };
        let keys = Keys::new(keys.in_numbers_of(state.convention())?.into_iter().map(stored).collect())?;
        if let Some(span) = keys.span() {
            state.update(Action::Key(KeyAction::Replace(keys)));
            state.update(Action::Timeline(TimelineAction::Seek(span.start_s)));
        }
        Ok(())
    }

    fn set_camera(&self, state: &mut State) -> anyhow::Result<()> {
        if let Some(text) = &self.look.viewpoint {
            // --from and --convention describe the model's rotations, and not the camera's.
            let for_camera = RotationText { from: None, convention: None, ..self.text };
            state.update(Action::Camera(CameraAction::SetViewpoint(for_camera.read("--viewpoint", text)?.in_opengl())));
        }
        if let Some(factor) = self.look.zoom {
            state.update(Action::Camera(CameraAction::Zoom { factor, towards: DVec2::ZERO }));
        }
        Ok(())
    }
}

fn await_built_in(state: &mut State, model: BuiltIn) {
    let pose = Convention::OpenGl.euler().read(FIRST_POSE_DEG.map(Angle::from_degrees)).rotation();
    state.update(Action::AwaitModel(ModelFile::built_in(model)));
    state.update(Action::SetReadout(state.to_convention(pose)));
}
