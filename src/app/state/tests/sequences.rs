//! Runs long random sequences of actions, and checks the state's invariants after every action.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::select;
use strum::VariantArray;
use trackball_mesh::BuiltIn;
use trackball_rotation::{AngleUnit, Axis, BallMapping, EulerFrame, EulerOrder, Form, Method};

use super::*;
use crate::picture::{self, Purpose};
use crate::store::scene;

const ACTIONS_PER_CASE: usize = 300;

/// Number of actions between checks that the scene can be saved and opened again.
const ACTIONS_PER_SAVE: usize = 30;

/// One step of a random sequence. Some steps become an action only when they run, because they depend on the state.
#[derive(Clone, Debug)]
enum Deed {
    Act(Action),
    Wait(f64),
    Hear(Rotation),
    SaveOverSource,
    KeepScene,
    OpenKeptScene,
}

fn rotation() -> impl Strategy<Value = Rotation> {
    angles().prop_map(|angles| hpr(angles.map(Angle::degrees)))
}

fn angles() -> impl Strategy<Value = [Angle; 3]> {
    let degrees = prop_oneof![-400.0..400.0, select(vec![0.0, 90.0, -90.0, 180.0])];
    prop::array::uniform3(degrees.prop_map(Angle::from_degrees))
}

fn place() -> impl Strategy<Value = DVec2> {
    prop::array::uniform2(prop_oneof![4 => -1.5..1.5, 1 => Just(0.0)]).prop_map(DVec2::from)
}

fn time_s() -> impl Strategy<Value = f64> {
    prop_oneof![6 => -1.0..9.0, 1 => Just(1.7e9), 1 => Just(1e300)]
}

fn convention() -> impl Strategy<Value = Convention> {
    select(Vec::from_iter(Convention::all()))
}

fn setting() -> impl Strategy<Value = Setting> {
    prop_oneof![
        3 => select(Control::VARIANTS).prop_map(Setting::Control),
        2 => prop::option::of(convention()).prop_map(Setting::Convention),
        1 => select(Vec::from_iter(EulerOrder::all())).prop_map(|order| Setting::Euler(Form::Ordered(order))),
        1 => select(Vec::from_iter(BallMapping::all())).prop_map(Setting::Mapping),
        1 => (0..20_usize).prop_map(Setting::Digits),
        1 => select(vec![Setting::Spin(true), Setting::Snap(Snap::Pose), Setting::ShowGrid(true), Setting::ShowBall(true), Setting::Unit(AngleUnit::Radians)]),
        1 => select(vec![Setting::ShowGizmo(true), Setting::Space(Space::Body), Setting::Pivot(Pivot::Origin), Setting::SnapStepDeg(0.0)]),
        1 => select(Settings::default().each().to_vec()),
    ]
}

fn pointer_action() -> impl Strategy<Value = Action> {
    let grip = select(vec![Grip::Model, Grip::Model, Grip::Ring, Grip::Ring, Grip::LookAt, Grip::Pan, Grip::Orbit]);
    let modifiers = (prop::bool::weighted(0.1), prop::bool::weighted(0.1));
    let angle_keys =
        [AngleKey::Character('7'), AngleKey::Character('.'), AngleKey::Character('-'), AngleKey::Backspace];
    let keys = [Axis::ALL.map(DragKey::Axis).as_slice(), &angle_keys.map(DragKey::Angle), &[DragKey::Snap]].concat();
    let action = prop_oneof![
        2 => (place(), grip).prop_map(|(at, grip)| DragAction::Begin { at, grip }),
        6 => (place(), modifiers).prop_map(|(to, (fine, snap))| DragAction::Move { to, modifiers: DragModifiers { fine, snap } }),
        2 => select(keys).prop_map(DragAction::Key),
        3 => Just(DragAction::End),
        1 => Just(DragAction::Cancel),
    ];
    action.prop_map(Action::Drag)
}

fn pose_action() -> impl Strategy<Value = Action> {
    let step = (select(Axis::ALL.to_vec()), select(vec![Stroke::First, Stroke::Repeat]));
    let operations = vec![
        Operation::Invert,
        Operation::Negate,
        Operation::Power(-2.5),
        Operation::Power(f64::INFINITY),
        Operation::Aim(Aim { body: [0.0; 3], world: [1.0; 3] }),
    ];
    let texts = select(vec![
        "0 0.6 0 0.8",
        "P=0 Y=30 R=0",
        "hpr: 10 90 20",
        "nonsense",
        "look at (3, 1, 2)",
        "0 -1 0 1 1 0 0 2 0 0 1 3",
        "<origin xyz='1e308 0 2' rpy='1 2 3'/>",
    ]);
    let plain = vec![
        Action::Reset,
        Action::Face(Face::Left),
        Action::SnapPose,
        Action::RotateBy { axis: Axis::X, space: Space::Body, angle: Angle::from_degrees(200.0) },
        Action::LookAt(LookAtAction::Begin),
        Action::LookAt(LookAtAction::Direction([0.0, 1.0, 0.0])),
        Action::Camera(CameraAction::LookAt(Face::Top)),
        Action::Camera(CameraAction::LookAlong(Axis::X)),
        Action::Mean(Meaning::SameNumbers),
        Action::ChangeCameraBody(CameraBody::Optical),
        Action::SetTranslation(None),
        Action::Camera(CameraAction::SwitchViewpoint),
        Action::Camera(CameraAction::SetOpeningView(OpeningView::ThreeQuarters)),
    ];
    let build_ups = vec![
        BuildUpAction::Begin(Route::OneTurn),
        BuildUpAction::Begin(Route::ThreeTurns(EulerFrame::Intrinsic)),
        BuildUpAction::TogglePlay,
        BuildUpAction::Skip(Skip::Forward),
        BuildUpAction::PlayTurn(2),
        BuildUpAction::Seek(99.0),
        BuildUpAction::End,
    ];
    let targets = select(vec![PasteTarget::Pose, PasteTarget::Key(1), PasteTarget::Compose(Space::Body)]);
    let level_steps = select(vec![LevelStep::Face, LevelStep::ThreePoints, LevelStep::Edge, LevelStep::TwoPoints]);
    prop_oneof![
        select(plain),
        select(build_ups).prop_map(Action::BuildUp),
        rotation().prop_map(Action::SetReadout),
        angles().prop_map(Action::SetAngles),
        step.prop_map(|(about, stroke)| Action::Step(Step { about, angle: Angle::from_degrees(45.0) }, stroke)),
        select(operations).prop_map(Action::Operate),
        prop::option::of(rotation()).prop_map(Action::SetReference),
        (texts, targets).prop_map(|(text, target)| Action::Paste(PasteAction::Read { text: text.into(), target })),
        (0..3_usize).prop_map(|index| Action::Paste(PasteAction::Pick(index))),
        level_steps.prop_map(|step| Action::Level(LevelAction::Begin(step))),
        place().prop_map(|at| Action::Level(LevelAction::Click(at / 4.0))),
        select(vec![LevelAction::LayFlat, LevelAction::SquareUp, LevelAction::Hover(Some(DVec2::ZERO))])
            .prop_map(Action::Level),
        place().prop_map(|at| Action::Camera(CameraAction::Focus(at / 4.0))),
    ]
}

fn timeline_action() -> impl Strategy<Value = Action> {
    let index = || 0..5_usize;
    let methods = prop::collection::vec(select(Vec::from_iter(Method::all())), 0..3);
    let settings = (methods, any::<bool>()).prop_map(|(methods, looping)| TimelineSettings {
        methods,
        looping,
        show_plot: true,
        arrangement: Arrangement::SideBySide,
        ..TimelineSettings::default()
    });
    let simple = vec![
        TimelineAction::Show,
        TimelineAction::Hide,
        TimelineAction::TogglePlay,
        TimelineAction::Replay,
        TimelineAction::Skip(Skip::Back),
        TimelineAction::Skip(Skip::Forward),
    ];
    prop_oneof![
        3 => Just(Action::Key(KeyAction::Add)),
        1 => (index(), time_s()).prop_map(|(index, time_s)| Action::Key(KeyAction::Retime(index, time_s))),
        1 => index().prop_map(|index| Action::Key(KeyAction::Delete(index))),
        1 => time_s().prop_map(|time_s| Action::Timeline(TimelineAction::Seek(time_s))),
        1 => settings.prop_map(|settings| Action::Timeline(TimelineAction::SetSettings(settings))),
        4 => select(simple).prop_map(Action::Timeline),
    ]
}

fn source_action() -> impl Strategy<Value = Action> {
    let compare = compare(log_in(None));
    let align = LogAction::Align(log::Part::ALL_THREE.into());
    let mount = LogAction::SetMount(Some(head(30.0)));
    let ended = FeedAction::Receive(Box::new(FeedUpdate { has_ended: true, ..FeedUpdate::default() }));
    let model_actions = vec![
        ModelAction::NameAxes(Some(NamedAxes::UpAndFront(Convention::Ned.body()))),
        ModelAction::NameAxes(None),
        ModelAction::SetIdentity(Identity::Imported),
        ModelAction::SetIdentity(Identity::ImportedOtherwise),
        ModelAction::SetIdentity(Identity::Upright),
        ModelAction::SetIdentity(Identity::RotationApplied),
        place_upright(Convention::Ros.body()),
        ModelAction::StandUp,
        ModelAction::SetCameraBody(CameraBody::Optical),
    ];
    let arrivals = vec![Arrival::Opened(file("/a.stl")), Arrival::Awaited, Arrival::Placeholder, Arrival::Changed];
    prop_oneof![
        3 => select(Example::VARIANTS).prop_map(Action::OpenLesson),
        2 => prop::option::of(convention()).prop_map(open_log),
        1 => select(vec![LogAction::Zero, LogAction::SetSecondConvention(Convention::Ned), LogAction::SetConvention(Convention::Enu), compare, align, mount]).prop_map(Action::Log),
        1 => select(vec![FeedAction::Follow, FeedAction::Follow, ended]).prop_map(Action::Feed),
        5 => Just(Action::CloseSource),
        2 => select(arrivals).prop_map(|arrival| Action::ShowModel { model: brick(), arrival }),
        2 => select(vec![Format::BinaryStl, Format::Glb]).prop_map(open_as),
        1 => select(BuiltIn::VARIANTS).prop_map(|model| open_model(brick(), ModelFile::built_in(model))),
        3 => select(model_actions).prop_map(Action::Model),
    ]
}

fn deed() -> impl Strategy<Value = Deed> {
    let plain = vec![Action::Undo, Action::Redo, Action::Dismiss, Action::BeginGesture, Action::EndGesture];
    let action = prop_oneof![
        6 => pointer_action(),
        5 => pose_action(),
        5 => timeline_action(),
        3 => source_action(),
        3 => select(plain),
        2 => setting().prop_map(Action::Prefer),
        1 => prop::collection::vec(setting(), 1..3).prop_map(Action::Override),
    ];
    prop_oneof![
        25 => action.prop_map(Deed::Act),
        5 => prop_oneof![0.0..0.05, 0.0..5.0].prop_map(Deed::Wait),
        1 => rotation().prop_map(Deed::Hear),
        1 => select(vec![Deed::SaveOverSource, Deed::KeepScene, Deed::OpenKeptScene]),
    ]
}

fn play(deeds: Vec<Deed>) {
    let mut preferred = Settings::default().with([Setting::Convention(Some(Convention::Unity)), Setting::Spin(true)]);
    let mut state = State::with_preferences(preferred);
    state.update(open_model(brick(), ModelFile::AIRCRAFT));
    let mut kept_scene = state.scene();
    for (count, deed) in deeds.into_iter().enumerate() {
        let own_keys = state.own_work().document().keys.clone();
        let action = match deed {
            Deed::Act(action) => action,
            Deed::Wait(seconds) => Action::Tick { now_s: state.now_s + seconds },
            Deed::Hear(rotation) => receive(vec![row(count as u32, rotation)]),
            Deed::SaveOverSource => export_over_source(&state),
            Deed::OpenKeptScene => Action::Restore(Box::new(kept_scene.clone())),
            Deed::KeepScene => {
                kept_scene = state.scene();
                continue;
            }
        };
        state.update(action.clone());

        if let Action::Prefer(setting) = action {
            preferred = preferred.with([setting]);
            assert_eq!(state.settings(), state.settings().with([setting]), "a choice has no effect");
        }
        assert_eq!(state.layers.preferred(), preferred, "after {action:?}");
        if !may_change_keys(&action) {
            assert_eq!(state.own_work().document().keys, own_keys, "after {action:?}");
        }
        assert_sound(&state);
        if count % ACTIONS_PER_SAVE == 0 {
            assert_scene_comes_back(&state);
            assert_undo_and_redo_return(&mut state);
        }
    }
}

fn may_change_keys(action: &Action) -> bool {
    // Escape or a second finger cancels a drag, which also removes any keyframe that was added during the drag.
    let cancels = matches!(action, Action::Dismiss | Action::Drag(DragAction::Cancel));
    // When the model's axes are set, keyframes keep their displayed numbers, so their stored attitudes change.
    let keeps_numbers = matches!(action, Action::Model(ModelAction::Describe { .. } | ModelAction::NameAxes(_)));
    cancels
        || keeps_numbers
        || matches!(action, Action::Key(_) | Action::Paste(_) | Action::Undo | Action::Redo | Action::Restore(_))
}

fn assert_sound(state: &State) {
    let wxyz = state.orientation().wxyz();
    let length = wxyz.iter().map(|value| value * value).sum::<f64>().sqrt();
    assert!((length - 1.0).abs() < 1e-12, "the pose is {wxyz:?}");
    assert_same(state.settings().scheme().rotation(state.angles()), state.orientation());
    let translation = state.document().parent_from_model.rigid().translation;
    assert!(translation.iter().all(|length| length.is_finite()), "the translation is {translation:?}");
    let keys = &state.document().keys;
    assert_eq!(Keys::new(keys.to_vec()).ok().as_ref(), Some(keys));
    assert!(state.timeline().selected_key().is_none_or(|index| index < keys.len()));
    if let Driver::Drag(_) = state.workspace().driver {
        assert!(state.pointer.has_turned_model(), "a drag has outlasted its press");
    }
}

/// Asserts that two documents are equal, apart from rounding errors from a change of control mode or from saving.
#[track_caller]
fn assert_same_document(a: &Document, b: &Document) {
    let rotations = |document: &Document| {
        let keys = document.keys.iter().map(|key| key.rotation);
        Vec::from_iter([document.attitude()].into_iter().chain(document.reference).chain(keys))
    };
    let times = |document: &Document| Vec::from_iter(document.keys.iter().map(|key| key.time));
    assert_eq!(times(a), times(b));
    let angles = |document: &Document| Vec::from_iter(document.keys.iter().map(|key| key.angles));
    assert_eq!(angles(a), angles(b));
    assert_eq!(a.reference.is_some(), b.reference.is_some());
    assert_eq!(a.parent_from_model.translation, b.parent_from_model.translation);
    assert_eq!(a.camera_body, b.camera_body);
    for (a, b) in rotations(a).into_iter().zip(rotations(b)) {
        assert!(a.dot(b) > 0.0, "{a:?} and {b:?} differ in sign");
        assert!(a.angle_to(b).degrees() < 1e-8, "{a:?} is not {b:?}");
    }
}

fn assert_undo_and_redo_return(state: &mut State) {
    apply(state, [Action::Drag(DragAction::End), Action::EndGesture]);
    let mut later = Vec::new();
    while state.workspace().history.can_undo() {
        later.push(state.document().clone());
        state.update(Action::Undo);
    }
    while let Some(document) = later.pop() {
        state.update(Action::Redo);
        assert_same_document(state.document(), &document);
    }
    // While a question about the pose's convention is open, an operation stays pending and adds no undo step.
    if state.numbers().open_question().is_some() {
        return;
    }
    let before = state.document().clone();
    apply(state, [Action::Operate(Operation::Compose(head(10.0).into(), Space::Body)), Action::Undo]);
    assert_same_document(state.document(), &before);
}

fn assert_scene_comes_back(state: &State) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.json");
    let saved = state.scene();
    scene::save(&saved, &path).unwrap();
    let mut other = with([Setting::Convention(Some(Convention::Godot)), Setting::Theme(saved.settings.theme)]);
    other.update(Action::Restore(Box::new(scene::load(&path).unwrap().scene)));
    let opened = other.scene();

    assert_eq!(
        opened.model.path().map(Path::to_owned),
        saved.model.path().map(|path| std::path::absolute(path).unwrap())
    );
    assert_eq!(opened.model.axes, saved.model.axes);
    assert_eq!(opened.settings, saved.settings);
    assert_eq!(opened.timeline, saved.timeline);
    assert_same(opened.viewpoint, saved.viewpoint);
    assert_same_document(&opened.document, &saved.document);
    if saved.settings.control == Control::Euler && state.intended_placement() == other.intended_placement() {
        assert_eq!(degrees(&other), degrees(state));
    }
    let viewport = egui::Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(800.0, 600.0));
    assert!(!picture::compose(state, viewport, Purpose::Window { controls: &[] }).list.views.is_empty());
}

proptest! {
    #![proptest_config(testing::seeded(48))]

    #[test]
    fn no_sequence_of_actions_breaks_the_state(deeds in prop::collection::vec(deed(), 1..ACTIONS_PER_CASE * 2)) {
        play(deeds);
    }
}
