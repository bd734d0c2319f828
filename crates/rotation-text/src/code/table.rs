//! The calls, methods and constants that we know, as data.

use trackball_rotation::{AngleUnit, Axis, EulerFrame, EulerOrder, Form};

use crate::meaning::Lettering;
use crate::tools::*;

/// What a call takes, and makes of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Takes {
    /// A form's numbers: one by one, as one list, or as a list for each row or column.
    Numbers(Form),
    /// A form's numbers, one by one only.
    Spread(Form),
    /// A form's numbers, as one list only.
    List(Form),
    /// Three numbers, of which a form lists those at these places.
    Reordered(Form, [usize; 3]),
    VectorAndAngle,
    /// An angle, and an axis as a vector or by its letter.
    AngleAndAxis,
    /// A quaternion's w, and its vector part.
    ScalarAndVector,
    AngleAbout(Axis),
    /// Nine numbers by rows, then the translation.
    RowsThenOrigin,
    /// A position, then the convention's Euler angles, one by one.
    PositionThenEuler,
    /// Angles, and their order as letters. The letters here hold if none are given; without them they are needed.
    Lettered(Lettering, Option<&'static str>),
    /// Numbers that the name alone does not explain. They are read as if they stood bare.
    Bare,
    /// A rotation, its translation and perhaps its scale, in that order or with the translation first.
    Pose,
    Translation,
    /// The size of a matrix, whose numbers follow.
    Size,
    /// The numbers of a list.
    Vector,
    Factors,
    Change(Change),
}

/// What a function of one value, or a method, does with it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Change {
    /// It gives the same thing in another type.
    Nothing,
    Normalise,
    Invert,
    Transpose,
    /// It takes angles in this unit to the other.
    From(AngleUnit),
}

pub(super) struct Call {
    /// The ends of its paths, with spaces between them. A dot stands for `::` too.
    names: &'static str,
    /// Without a tool of its own, it is the tool's whose marks the text bears.
    pub tool: Option<Tool>,
    pub takes: Takes,
}

/// The rows for a path, from the particular to the general.
pub(super) fn calls<'p>(path: &'p [&str]) -> impl Iterator<Item = &'static Call> + 'p {
    CALLS.iter().filter(move |call| is_among(path, call.names))
}

pub(super) fn method(name: &str) -> Option<Change> {
    METHODS.iter().find(|(names, _)| is_among(&[name], names)).map(|&(_, change)| change)
}

pub(super) fn vector_constant(path: &[&str]) -> Option<[f64; 3]> {
    let is_of_vector = path.len() > 1 && path[path.len() - 2].contains("Vec");
    VECTORS.iter().find(|(names, _)| is_of_vector && is_among(path, names)).map(|&(_, vector)| vector)
}

fn is_among(path: &[&str], names: &str) -> bool {
    let Some(last) = path.last() else { return false };
    let is_end_of_path = |name: &str| {
        let mut parts = path.iter().rev();
        name.rsplit('.').all(|wanted| parts.next() == Some(&wanted))
    };
    names.contains(last) && names.split(' ').any(is_end_of_path)
}

#[rustfmt::skip]
static CALLS: &[Call] = {
    use {Axis::{X, Y, Z}, Lettering::*, Takes::*};
    use Form::{AxisAngle, Euler, FromTo, Matrix, MatrixColumns, RotationVector, Wxyz, Xyzw};
    use self::Change::{From, Invert, Normalise, Nothing, Transpose};
    const fn order(frame: EulerFrame, axes: [Axis; 3]) -> Form {
        Form::Ordered(EulerOrder::new(frame, axes).expect("the table repeats no axis"))
    }
    const ROLL_PITCH_YAW: Form = order(EulerFrame::Extrinsic, [X, Y, Z]);
    const YAW_PITCH_ROLL: Form = order(EulerFrame::Intrinsic, [Z, Y, X]);
    const ABOUT_Y_X_Z: Form = order(EulerFrame::Intrinsic, [Y, X, Z]);
    const fn of(tool: Tool, names: &'static str, takes: Takes) -> Call {
        Call { names, tool: Some(tool), takes }
    }
    const fn any(names: &'static str, takes: Takes) -> Call {
        Call { names, tool: None, takes }
    }
    const GODOT_OR_GLAM: Tool = Tool::library("glam or Godot 3").by_default();
    const GLSL: Tool = Tool::library("GLSL").by_default();
    const UNREAL_MATRIX: Tool = UNREAL.on_rows();
    &[
        of(ROS, "tf2.Quaternion tf.Quaternion", Spread(Xyzw)),
        of(ROS, "tf2.Quaternion tf.Quaternion", VectorAndAngle),
        of(ROS, "tf2.Matrix3x3 tf.Matrix3x3", Spread(Matrix)),
        of(ROS, "tf2.Transform tf.Transform", Pose),
        of(ROS, "setRPY createQuaternionFromRPY createQuaternionMsgFromRollPitchYaw", Spread(Euler)),
        of(ROS, "setEulerYPR setEulerZYX", Spread(YAW_PITCH_ROLL)),
        of(ROS, "setEuler", Spread(ABOUT_Y_X_Z)),
        of(ROS, "setRotation", VectorAndAngle),
        of(ROS, "createQuaternionFromYaw createQuaternionMsgFromYaw", AngleAbout(Z)),
        of(ROS, "quaternion_from_euler euler_matrix", Lettered(Prefixed, Some("sxyz"))),
        of(ROS.by_default(), "euler_from_quaternion quaternion_matrix", List(Xyzw)),
        of(GAZEBO, "Pose3d", PositionThenEuler),
        of(AIRSIM, "airsim.Quaternionr", Spread(Xyzw)),
        of(AIRSIM, "to_quaternion", Reordered(Euler, [1, 0, 2])),

        of(UNITY, "UnityEngine.Quaternion", Spread(Xyzw)),
        of(UNITY, "Quaternion.Euler", Numbers(Euler)),
        of(UNITY, "Quaternion.AngleAxis", AngleAndAxis),
        of(UNITY, "Quaternion.FromToRotation", Numbers(FromTo)),
        of(UNITY, "UnityEngine.Pose Matrix4x4.TRS SetPositionAndRotation", Pose),

        of(UNREAL, "FQuat unreal.Quat", Spread(Xyzw)),
        of(UNREAL.in_radians(), "FQuat", VectorAndAngle),
        of(UNREAL, "FRotator", Spread(Euler)),
        // Python takes a rotator's angles in another order than C++ does.
        of(UNREAL, "unreal.Rotator MakeFromEuler", Reordered(Euler, [1, 2, 0])),
        of(UNREAL_MATRIX, "FTransform unreal.Transform", Pose),

        of(THREE_JS, "THREE.Quaternion", Spread(Xyzw)),
        of(THREE_JS, "THREE.Euler", Lettered(MovingListedByAxis, Some("XYZ"))),
        of(THREE_JS, "setFromAxisAngle makeRotationAxis setRotationFromAxisAngle", VectorAndAngle),
        of(THREE_JS, "setFromUnitVectors", Numbers(FromTo)),
        of(THREE_JS, "makeRotationX", AngleAbout(X)),
        of(THREE_JS, "makeRotationY", AngleAbout(Y)),
        of(THREE_JS, "makeRotationZ", AngleAbout(Z)),

        of(BLENDER, "mathutils.Quaternion", List(Wxyz)),
        of(BLENDER, "mathutils.Quaternion", VectorAndAngle),
        of(BLENDER, "Matrix.Rotation", AngleAndAxis),
        of(BLENDER, "Matrix.LocRotScale", Pose),
        of(BLENDER, "Euler", Lettered(FixedListedByAxis, Some("XYZ"))),
        of(THREE_JS, "Euler", Lettered(MovingListedByAxis, None)),

        of(GODOT, "Basis.from_euler", Lettered(MovingListedByAxis, Some("YXZ"))),
        of(GODOT, "Basis", Spread(Matrix)),
        of(GODOT, "Basis", List(Euler)),
        of(GODOT, "Basis Transform3D", Numbers(MatrixColumns)),
        of(GODOT, "Basis", VectorAndAngle),
        of(GODOT, "Transform3D Transform", RowsThenOrigin),
        of(GODOT, "Transform3D", Pose),

        of(CSS, "rotate3d", Spread(AxisAngle)),
        of(CSS, "matrix3d", Spread(MatrixColumns)),
        of(ABB, "OrientZYX", Spread(YAW_PITCH_ROLL)),
        of(Tool::library("OpenCV"), "Rodrigues", List(RotationVector)),

        of(SCIPY.by_default(), "from_quat", List(Xyzw)),
        of(SCIPY, "from_matrix from_dcm", Numbers(Matrix)),
        of(SCIPY, "from_rotvec", List(RotationVector)),
        of(GLAM, "Quat.from_euler DQuat.from_euler Mat3.from_euler DMat3.from_euler Mat4.from_euler DMat4.from_euler",
            Lettered(Moving, None)),
        of(SCIPY.by_default(), "from_euler", Lettered(ByCase, None)),
        of(Tool::library("transforms3d"), "euler.euler2quat euler.euler2mat", Lettered(Prefixed, Some("sxyz"))),
        of(Tool::library("numpy-quaternion"), "np.quaternion numpy.quaternion", Spread(Wxyz)),
        of(Tool::library("pyquaternion"), "pyquaternion.Quaternion", Numbers(Wxyz)),
        of(Tool::library("PyBullet"), "getQuaternionFromEuler", List(ROLL_PITCH_YAW)),
        of(Tool::library("PyBullet"), "getEulerFromQuaternion getMatrixFromQuaternion", List(Xyzw)),
        of(Tool::library("KDL"), "Rotation.RPY", Spread(ROLL_PITCH_YAW)),

        of(MATLAB, "eul2rotm eul2quat eul2tform", Lettered(Moving, Some("ZYX"))),
        of(MATLAB, "quat2rotm quat2eul quat2axang quat2tform", List(Wxyz)),
        of(MATLAB, "rotm2quat rotm2eul rotm2axang rotm2tform tform2rotm", Numbers(Matrix)),
        of(MATLAB, "axang2rotm axang2quat axang2tform", List(AxisAngle)),

        of(GLAM, "from_xyzw", Spread(Xyzw)),
        of(GLAM, "from_axis_angle", VectorAndAngle),
        of(GLAM, "from_cols from_cols_array from_cols_array_2d", Numbers(MatrixColumns)),
        of(GLAM, "from_rotation_x", AngleAbout(X)),
        of(GLAM, "from_rotation_y", AngleAbout(Y)),
        of(GLAM, "from_rotation_z", AngleAbout(Z)),
        of(GLAM, "from_scaled_axis", List(RotationVector)),
        of(NALGEBRA, "Quaternion.new", Spread(Wxyz)),
        of(NALGEBRA, "from_euler_angles", Spread(ROLL_PITCH_YAW)),

        of(EIGEN, "Quaterniond Quaternionf Eigen.Quaternion", Spread(Wxyz)),
        of(EIGEN, "Quaterniond Quaternionf Eigen.Quaternion", List(Xyzw)),
        of(EIGEN, "AngleAxisd AngleAxisf Eigen.AngleAxis", AngleAndAxis),
        of(EIGEN, "FromTwoVectors", Numbers(FromTo)),

        of(GLM.by_default(), "glm.quat glm.dquat", Spread(Wxyz)),
        of(GLM, "quat dquat", ScalarAndVector),
        of(GLM, "glm.quat glm.dquat", List(ROLL_PITCH_YAW)),
        of(GLM, "angleAxis glm.rotate", AngleAndAxis),
        of(GLM, "eulerAngleYXZ glm.yawPitchRoll", Spread(ABOUT_Y_X_Z)),
        of(GLM, "glm.mat3 glm.mat4 glm.dmat3 glm.dmat4 mat3x3 mat4x4 dmat3x3 dmat4x4", Numbers(MatrixColumns)),
        of(GLSL, "mat3 mat4", Numbers(MatrixColumns)),

        of(USD, "Gf.Quatd Gf.Quatf Gf.Quath GfQuatd GfQuatf", Spread(Wxyz)),
        of(USD, "Gf.Quatd Gf.Quatf Gf.Quath GfQuatd GfQuatf", ScalarAndVector),
        of(USD, "Gf.Rotation GfRotation", VectorAndAngle),
        of(USD, "Gf.Matrix4d Gf.Matrix4f Gf.Matrix3d Gf.Matrix3f GfMatrix4d", Numbers(MatrixColumns)),
        of(ARKIT, "simd_float4x4 simd_float3x3 simd_double4x4 simd_double3x3", Numbers(MatrixColumns)),
        of(ARKIT, "simd_quatf simd_quatd", List(Xyzw)),
        of(MAYA, "MQuaternion", Numbers(Xyzw)),
        of(MAYA, "MEulerRotation", Lettered(FixedListedByAxis, Some("XYZ"))),
        of(MAYA, "MMatrix", Numbers(MatrixColumns)),
        of(BABYLON, "BABYLON.Quaternion", Spread(Xyzw)),
        of(BABYLON, "RotationYawPitchRoll", Spread(ABOUT_Y_X_Z)),
        of(BABYLON, "RotationAxis", VectorAndAngle),
        of(DOT_NET, "CreateFromYawPitchRoll", Spread(ABOUT_Y_X_Z)),
        of(DOT_NET, "CreateFromAxisAngle XMQuaternionRotationAxis XMMatrixRotationAxis", VectorAndAngle),

        // Many tools share these names.
        of(GODOT_OR_GLAM, "Quat DQuat", Spread(Xyzw)),
        of(ENGINES, "Quaternion Quat", VectorAndAngle),
        any("Quaternion quaternion Quat quat Matrix matrix Matrix3 Matrix4 Matrix3x3 Matrix3d Matrix3f Matx33d Matx33f \
             Matrix3.new Matrix4.new Euler euler Rotation set", Bare),
        any("Rx R_x RX Rotx RotX Rot_x rotx rot_x rotX trotx rotateX", AngleAbout(X)),
        any("Ry R_y RY Roty RotY Rot_y roty rot_y rotY troty rotateY", AngleAbout(Y)),
        any("Rz R_z RZ Rotz RotZ Rot_z rotz rot_z rotZ trotz rotateZ", AngleAbout(Z)),
        any("R Rot rot", AngleAndAxis),
        any("Pose Transform from_parts from_components from_rotation_translation Rigid3d SE3 SE3d", Pose),
        any("Translation Translation3d Translation3f Translation3.new translate translate3d from_translation \
             makeTranslation Trans transl trvec2tform", Translation),
        any("Mat_ zeros Size", Size),
        any("array Array DeviceArray asarray np.mat tensor Tensor FloatTensor DoubleTensor as_tensor constant \
             float32 float64 double Vector Vector3 Vector4 Vector3d Vector3f Vector4d \
             Vector4f Vector3.new Vector3r Vec3 Vec4 DVec3 Vec3.new DVec3.new Vec3d Vec3f vec3 vec4 dvec3 dvec4 float3 \
             float4 FVector SIMD3 SIMD4 simd_float3 simd_float4 Point Point3d", Vector),
        any("dot matmul multiply multiplyQuaternions quatmultiply quaternion_multiply concatenate_matrices", Factors),
        any("inv inverse Inverse quatinv quatconj conj conjugate quaternion_inverse quaternion_conjugate",
            Change(Invert)),
        any("transpose", Change(Transpose)),
        any("normalize normalise new_normalize Normalize quatnormalize", Change(Normalise)),
        any("radians deg2rad degToRad deg_to_rad math.rad", Change(From(AngleUnit::Degrees))),
        any("degrees rad2deg radToDeg rad_to_deg math.deg", Change(From(AngleUnit::Radians))),
        any("Isometry3d Isometry3f Affine3d Affine3f mat3_cast mat4_cast quat_cast toMat3 toMat4 from_quaternion \
             from_rotation setRotation setFromEuler setFromQuaternion setFromRotationMatrix makeRotationFromQuaternion \
             makeRotationFromEuler Matrix4x4.Rotate SetActorRotation SetWorldRotation SetRelativeRotation toMsg \
             SO3 SO3d print println disp Log log", Change(Nothing)),
    ]
};

#[rustfmt::skip]
static METHODS: &[(&str, Change)] = &[
    ("inv inverse inverted invert Inverse GetInverse conj conjugate conjugated affine_inverse I", Change::Invert),
    ("T t transpose transposed", Change::Transpose),
    ("normalize normalized normalise normalised Normalize GetNormalized orthonormalized", Change::Normalise),
    ("as_quat as_euler as_matrix as_dcm as_rotvec to_matrix to_3x3 to_4x4 to_quaternion to_euler toRotationMatrix matrix \
      coeffs Quaternion Rotator GetQuat eulerAngles get_euler rotation_matrix to_rotation_matrix to_homogeneous clone \
      copy cast astype reshape tolist float double cuda into finished", Change::Nothing),
];

/// Godot's forward is −z and Unity's is +z; their spellings tell them apart.
#[rustfmt::skip]
static VECTORS: &[(&str, [f64; 3])] = &[
    ("X UnitX unit_x x_axis XAxis XAxisVector right RIGHT ForwardVector", [1.0, 0.0, 0.0]),
    ("Y UnitY unit_y y_axis YAxis YAxisVector up UP RightVector",         [0.0, 1.0, 0.0]),
    ("Z UnitZ unit_z z_axis ZAxis ZAxisVector forward BACK UpVector",     [0.0, 0.0, 1.0]),
    ("NEG_X left LEFT",    [-1.0, 0.0, 0.0]),
    ("NEG_Y down DOWN",    [0.0, -1.0, 0.0]),
    ("NEG_Z back FORWARD", [0.0, 0.0, -1.0]),
    ("zero ZERO Zero ZeroVector", [0.0; 3]),
    ("one ONE OneVector",         [1.0; 3]),
];
