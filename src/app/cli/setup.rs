//! The options that the viewer and `render` share, and the initial state that they describe.

use std::path::{Path, PathBuf};

use glam::DVec2;
use trackball_io::files::PrintablePath;
use trackball_io::job::Progress;
use trackball_io::text::terminal;
use trackball_log as log;
use trackball_mesh::lod::Shading;
use trackball_mesh::{BuiltIn, Format};
use trackball_rotation::{Angle, BallMapping, Convention, Key, Method, Rotation};

use super::options::{self, List, LogOptions, ModelOptions, ParsedKeys, Part, RotationText, shared_axes};
use super::usage_error;
use crate::open::{self, LogOpening, ModelList, Opening};
use crate::render::Adapters;
use crate::state::{
    Action, Arrangement, Camera, CameraAction, Control, Example, GimbalShown, HeldAngles, KeyAction, Keyframe, Keys,
    MAX_KEYS, ModelAction, ModelFile, OpeningView, PasteAction, Projection, Setting, State, Theme, TimelineAction,
};

/// A built-in model's head, pitch and roll where the camera looks straight on. At the identity it would be seen from
/// dead astern.
const SHOWN_OFF_POSE_DEG: [f64; 3] = [-52.0, 33.0, 0.0];

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[arg(value_name = "FILE", help = format!(
        "A model ({}) or a saved scene. If omitted, show the built-in aircraft. The viewer also takes several models, \
         or a folder of them, to step through",
        Format::listed(),
    ))]
    files: Vec<PathBuf>,
    /// Show a built-in model instead of a file
    #[arg(long, value_name = "NAME", conflicts_with = "files", value_parser = options::variant::<BuiltIn>())]
    built_in: Option<BuiltIn>,
    /// The initial orientation. By default a model file starts at the identity, or at the rotation that the chosen
    /// engine gives it on import
    #[arg(long, value_name = "ROTATION")]
    orientation: Option<String>,
    /// How dragging rotates the model
    #[arg(long, value_parser = options::variant::<Control>())]
    control: Option<Control>,
    /// The size of the window's contents, or of the picture, in pixels
    #[arg(long, value_name = "WxH", value_parser = options::size)]
    pub size: Option<[u32; 2]>,
    /// Hide the panel and fill the window with the 3D view, so that a drag can start anywhere
    #[arg(long)]
    pub no_panel: bool,
    /// Print one line of JSON at the start, and one whenever the orientation changes
    #[arg(long)]
    pub print: bool,
    /// Open one of the lessons
    #[arg(long, value_name = "NAME", conflicts_with_all = ["keys", "play"], value_parser = options::variant::<Example>())]
    example: Option<Example>,
    /// The graphics adapter: its number in `trackball doctor`, or words from its name, such as "nvidia vulkan"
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
    log: LogOptions,
    /// Play an orientation log; - reads a live stream from standard input
    #[arg(long, value_name = "FILE", conflicts_with = "keys", help_heading = "Logs")]
    play: Option<PathBuf>,
    /// A second log to compare with, shown as a translucent copy of the model
    #[arg(long, value_name = "FILE", help_heading = "Logs")]
    against: Option<PathBuf>,
    /// Record the live stream's samples to a new file as they arrive
    #[arg(long, value_name = "FILE", requires = "play", help_heading = "Logs")]
    pub record: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Appearance")]
struct Look {
    /// The camera's viewpoint; it does not change the model's orientation
    #[arg(long, value_name = "ROTATION")]
    viewpoint: Option<String>,
    /// Zoom factor, relative to the size that fits the view
    #[arg(long, value_name = "FACTOR", value_parser = options::number_in(Camera::ZOOMS))]
    zoom: Option<f64>,
    /// How the model's surface is shaded
    #[arg(long, value_parser = options::variant::<Shading>())]
    shading: Option<Shading>,
    /// The camera's projection
    #[arg(long, value_parser = options::variant::<Projection>())]
    projection: Option<Projection>,
    /// The colour theme
    #[arg(long, value_parser = options::variant::<Theme>())]
    theme: Option<Theme>,
    /// When to draw the gimbal's rings
    #[arg(long, value_name = "WHEN", value_parser = options::variant::<GimbalShown>())]
    gimbal: Option<GimbalShown>,
    /// How the pointer is mapped onto the trackball
    #[arg(long, value_parser = options::one_of(BallMapping::all()))]
    mapping: Option<BallMapping>,
    /// Hide the body and world axes
    #[arg(long)]
    no_axes: bool,
    /// Draw a grid under the model
    #[arg(long)]
    grid: bool,
    /// Draw every triangle, even while the model moves
    #[arg(long)]
    full_detail: bool,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Keyframes")]
struct Animation {
    /// A keyframe; repeat the option for each one
    #[arg(long = "key", value_name = "ROTATION")]
    keys: Vec<String>,
    /// The time of each keyframe, in seconds [default: 0,1,2…]
    #[arg(long, value_name = "LIST", value_parser = options::list, requires = "keys")]
    times: Option<List>,
    /// One or more interpolation methods, separated by commas
    #[arg(long = "method", value_name = "NAMES", value_delimiter = ',', value_parser = options::one_of(Method::all()))]
    methods: Vec<Method>,
    /// How to arrange the models when several interpolation methods are shown
    #[arg(long, value_parser = options::variant::<Arrangement>())]
    layout: Option<Arrangement>,
}

/// The initial state, and the model and log that still have to be opened.
pub struct Setup {
    pub state: State,
    pub openings: Vec<Opening>,
    /// Options for reading a live stream from standard input, if there is one.
    pub live: Option<log::Options>,
}

impl Arguments {
    pub fn adapters(&self) -> Adapters {
        Adapters::new(self.adapter.as_deref())
    }

    /// Whether the options suggest that rotations are exchanged with a script, as `--orientation` and `--print` do. If
    /// so, saved settings must not change what the numbers mean.
    pub fn exchanges_rotations(&self) -> bool {
        let has_rotations = self.orientation.is_some() || !self.animation.keys.is_empty() || self.play.is_some();
        has_rotations || self.print || self.no_panel || self.text.convention.is_some() || self.control.is_some()
    }

    pub fn file(&self) -> Option<&Path> {
        self.files.first().map(PathBuf::as_path)
    }

    /// If several models or a folder were named, returns their list, and leaves its first model as the only file. A
    /// log among the files is played, and a second is compared with it.
    pub fn take_model_list(&mut self) -> anyhow::Result<Option<ModelList>> {
        if self.files.len() > 1 && !self.files.iter().any(|path| path.exists()) {
            let first = self.files[0].printable();
            return Err(usage_error(format_args!("{first} is neither a command nor a file; see trackball --help")));
        }
        let list = Opening::take_model_list(&mut self.files).map(|paths| ModelList::of(&paths)).transpose()?;
        self.files.extend(list.as_ref().map(|list| list.current().to_owned()));
        if self.files.len() > 1
            && self.play.is_none()
            && let Some(Opening::Log(log)) = Opening::of_logs_among(&mut self.files)
        {
            self.play = Some(log.path);
            self.against = self.against.take().or(log.against);
        }
        Ok(list)
    }

    /// How the camera is set when a file opens. It moves to a three-quarter view, except with `--print`, `--no-panel`
    /// or `--viewpoint`, which leave it unchanged.
    pub fn opening_view(&self) -> OpeningView {
        let is_fixed = self.print || self.no_panel || self.look.viewpoint.is_some();
        if is_fixed { OpeningView::Unchanged } else { OpeningView::ThreeQuarters }
    }

    /// Applies the arguments to `state`. Options override the `--example` lesson, which overrides the scene file, which
    /// overrides the values already in `state`.
    pub fn set_up(&self, mut state: State, opening_view: OpeningView) -> anyhow::Result<Setup> {
        if let [first, second, ..] = self.files.as_slice() {
            let [first, second] = [first, second].map(|path| path.printable());
            return Err(usage_error(format_args!("{first} and {second} cannot be shown together; name one of them")));
        }
        let mut log_path = self.play.clone();
        match self.files.first().cloned().map(Opening::of) {
            Some(scene @ Opening::Scene { .. }) => {
                let opened = scene.read(&Progress::default())?;
                open::report(scene.path(), &opened.warnings);
                state.update(opened.action);
            }
            Some(Opening::Log(log)) if log_path.is_none() => {
                log_path = Some(log.path);
                await_built_in(&mut state, BuiltIn::Aircraft, opening_view);
            }
            Some(model) => {
                let path = model.path().map(Path::to_owned).unwrap_or_default();
                state.update(Action::AwaitModel(ModelFile::new(path.clone(), Format::likely(&path))));
            }
            None => await_built_in(&mut state, self.built_in.unwrap_or_default(), opening_view),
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
        // `--stream` without a log selects one of the model file's animations, which is played as a log.
        if log_path.is_none() && self.log.stream.is_some() {
            log_path = state.loaded_model().path().map(Path::to_owned);
        }
        if self.record.is_some() && log_path.as_deref() != Some(Path::new("-")) {
            return Err(usage_error("--record needs a live stream; add --play - to read standard input"));
        }
        match log_path {
            None if self.against.is_some() => {
                return Err(usage_error("--against needs a first log; give it with --play"));
            }
            Some(path) if path == Path::new("-") => live = Some(options),
            Some(path) => {
                let against = self.log.second_path(&path, self.against.as_deref()).map(Path::to_owned);
                openings.push(Opening::Log(LogOpening { against, ..LogOpening::new(path, options) }));
            }
            None if self.log.are_given() => {
                terminal::warn(
                    "--stream, --columns, --rate, --mount and the units apply only to a log on the same command line",
                );
            }
            None => {}
        }
        if live.is_some() && (self.against.is_some() || self.log.against_stream.is_some()) {
            terminal::warn("--against is ignored: a live stream cannot be compared with a log");
        }
        Ok(Setup { state, openings, live })
    }

    /// Applies `--model-up`, `--model-forward` and `--model-unit`. Properties that they do not set keep the values from
    /// the scene file, if there is one.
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

    /// Sets the initial pose and the keyframes. If their text implies an axis convention, as a known tool's output
    /// does, that has the same effect as `--convention`.
    fn set_rotations(&self, state: &mut State) -> anyhow::Result<()> {
        let Animation { keys, times, .. } = &self.animation;
        if keys.len() > MAX_KEYS {
            return Err(usage_error(format_args!("a timeline holds at most {MAX_KEYS} keys")));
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

    fn set_timeline(&self, state: &mut State, keys: &ParsedKeys<'_>) -> anyhow::Result<()> {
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

        let placement = state.numbers().placement_for(state.settings().convention);
        let mut keyframes = Vec::new();
        for (Key { time, rotation }, given) in keys.in_convention(state.convention())?.into_iter().zip(&keys.rotations)
        {
            let angles = HeldAngles::of_reading(&*given.reading_as(state.convention())?, state.settings().scheme());
            keyframes.push(Keyframe { time, rotation: placement.stored_pose(rotation.into()).rotation, angles });
        }
        let keys = Keys::new(keyframes)?;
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

fn await_built_in(state: &mut State, model: BuiltIn, opening_view: OpeningView) {
    state.update(Action::AwaitModel(ModelFile::built_in(model)));
    let pose = match opening_view {
        OpeningView::ThreeQuarters => Rotation::IDENTITY,
        OpeningView::Unchanged => {
            Convention::OpenGl.euler().read(SHOWN_OFF_POSE_DEG.map(Angle::from_degrees)).rotation()
        }
    };
    state.update(Action::SetReadout(state.to_convention(pose)));
}
