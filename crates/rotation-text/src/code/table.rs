//! Tables of the known calls, methods and vector constants.

use trackball_rotation::{AngleUnit, Axis, EulerFrame, EulerOrder, Form};

use crate::look_at::{LookAtCall, MINUS_Z, PLUS_X, PLUS_Z};
use crate::order_syntax::OrderSyntax;
use crate::tools::*;

/// The arguments that a call accepts, and what they mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Parameters {
    /// A form's numbers: as separate arguments, as one list, or as a list for each row or column.
    Numbers(Form),
    /// A form's numbers, as separate arguments only.
    Separate(Form),
    /// A form's numbers, as one list only.
    List(Form),
    /// A form's three numbers in a different order. The array gives the argument index of each of the form's numbers.
    Reordered(Form, [usize; 3]),
    VectorAndAngle,
    /// An angle, and an axis as a vector or by its letter.
    AngleAndAxis,
    /// A quaternion's w, and its vector part.
    ScalarAndVector,
    AngleAbout(Axis),
    /// Nine numbers by rows, then the translation.
    RowsThenOrigin,
    /// A vector for each column, then the translation.
    ColumnsThenOrigin,
    /// A position, then the convention's Euler angles, as separate arguments.
    PositionThenEuler,
    /// Euler angles, and their order as letters. The string is the default order; with `None` the order is required.
    Lettered(OrderSyntax, Option<&'static str>),
    /// One list of an angle, and the axis's x, y and z.
    AngleThenAxis,
    /// One of these counts of numbers, whose form the call's name does not determine. They are read as if there were no
    /// call around them.
    Bare(&'static [usize]),
    /// A rotation, its translation and perhaps its scale, in that order or with the translation first.
    Pose,
    Translation,
    /// The size of a matrix, whose numbers follow.
    Size,
    /// The numbers of a list.
    Vector,
    Factors,
    /// Vectors, or the separate numbers of vectors, that say where to aim.
    Look(LookAtCall),
    UnaryOp(UnaryOp),
}

/// The effect of a one-argument function or of a method.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum UnaryOp {
    /// Converts to another type, and keeps the value.
    Nothing,
    Normalise,
    Invert,
    Conjugate,
    Transpose,
    /// Converts angles to this unit from the other one.
    To(AngleUnit),
}

pub(super) struct Call {
    /// Space-separated path suffixes that match this row. A dot also matches `::`.
    names: &'static str,
    /// With `None`, the tool recognised from the whole text applies.
    pub tool: Option<Tool>,
    pub parameters: Parameters,
}

/// The rows that match a path, the most specific first.
pub(super) fn calls<'p>(path: &'p [&str]) -> impl Iterator<Item = &'static Call> + 'p {
    CALLS.iter().filter(move |call| is_among(path, call.names))
}

pub(super) fn method(name: &str) -> Option<UnaryOp> {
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
        name.rsplit('.').all(|segment| parts.next() == Some(&segment))
    };
    names.contains(last) && names.split(' ').any(is_end_of_path)
}

#[rustfmt::skip]
static CALLS: &[Call] = {
    use {Axis::{X, Y, Z}, OrderSyntax::*, Parameters::*};
    use Form::{AxisAngle, Euler, FromTo, Matrix, MatrixColumns, RotationVector, Wxyz, Xyzw};
    use self::UnaryOp::{Conjugate, Invert, Normalise, Nothing, To, Transpose};
    const fn order(frame: EulerFrame, axes: [Axis; 3]) -> Form {
        Form::Ordered(EulerOrder::new(frame, axes).expect("the table repeats no axis"))
    }
    const ROLL_PITCH_YAW: Form = order(EulerFrame::Extrinsic, [X, Y, Z]);
    const YAW_PITCH_ROLL: Form = order(EulerFrame::Intrinsic, [Z, Y, X]);
    const ABOUT_Y_X_Z: Form = order(EulerFrame::Intrinsic, [Y, X, Z]);
    const fn of(tool: Tool, names: &'static str, parameters: Parameters) -> Call {
        Call { names, tool: Some(tool), parameters }
    }
    const fn any(names: &'static str, parameters: Parameters) -> Call {
        Call { names, tool: None, parameters }
    }
    const GODOT_OR_GLAM: Tool = Tool::library("glam or Godot 3").by_default();
    const ROBLOX: Tool = Tool::library("Roblox");
    const GLSL: Tool = Tool::library("GLSL").by_default();
    const UNREAL_MATRIX: Tool = UNREAL.on_rows();
    &[
        of(ROS, "tf2.Quaternion tf.Quaternion", Separate(Xyzw)),
        of(ROS, "tf2.Quaternion tf.Quaternion", VectorAndAngle),
        of(ROS, "tf2.Matrix3x3 tf.Matrix3x3", Separate(Matrix)),
        of(ROS, "tf2.Transform tf.Transform", Pose),
        of(ROS, "setRPY createQuaternionFromRPY createQuaternionMsgFromRollPitchYaw", Separate(Euler)),
        of(ROS, "setEulerYPR setEulerZYX", Separate(YAW_PITCH_ROLL)),
        of(ROS, "setEuler", Separate(ABOUT_Y_X_Z)),
        of(ROS, "setRotation", VectorAndAngle),
        of(ROS, "createQuaternionFromYaw createQuaternionMsgFromYaw", AngleAbout(Z)),
        of(ROS, "quaternion_from_euler euler_matrix", Lettered(Prefixed, Some("sxyz"))),
        of(ROS.by_default(), "euler_from_quaternion quaternion_matrix", List(Xyzw)),
        of(GAZEBO, "Pose3d", PositionThenEuler),
        of(AIRSIM, "airsim.Quaternionr", Separate(Xyzw)),
        of(AIRSIM, "to_quaternion", Reordered(Euler, [1, 0, 2])),

        of(UNITY, "UnityEngine.Quaternion", Separate(Xyzw)),
        of(UNITY, "UnityEngine.Matrix4x4", Numbers(MatrixColumns)),
        of(UNITY, "Quaternion.Euler", Numbers(Euler)),
        of(UNITY, "Quaternion.AngleAxis", AngleAndAxis),
        of(UNITY, "Quaternion.FromToRotation", Numbers(FromTo)),
        of(UNITY, "UnityEngine.Pose Matrix4x4.TRS SetPositionAndRotation", Pose),

        of(UNREAL, "FQuat unreal.Quat", Separate(Xyzw)),
        of(UNREAL.in_radians(), "FQuat", VectorAndAngle),
        of(UNREAL, "FRotator", Separate(Euler)),
        of(UNREAL_MATRIX, "FMatrix", ColumnsThenOrigin),
        // Python takes a rotator's angles in another order than C++ does.
        of(UNREAL, "unreal.Rotator MakeFromEuler", Reordered(Euler, [1, 2, 0])),
        of(UNREAL_MATRIX, "FTransform unreal.Transform", Pose),

        of(THREE_JS, "THREE.Quaternion", Separate(Xyzw)),
        of(THREE_JS, "THREE.Euler", Lettered(MovingListedByAxis, Some("XYZ"))),
        of(THREE_JS, "rotation.set", Lettered(MovingListedByAxis, None)),
        of(THREE_JS, "makeRotationAxis setRotationFromAxisAngle", VectorAndAngle),
        of(THREE_JS, "setFromUnitVectors", Numbers(FromTo)),
        of(THREE_JS, "makeRotationX", AngleAbout(X)),
        of(THREE_JS, "makeRotationY", AngleAbout(Y)),
        of(THREE_JS, "makeRotationZ", AngleAbout(Z)),

        of(BLENDER, "mathutils.Quaternion", List(Wxyz)),
        of(BLENDER, "mathutils.Quaternion", List(RotationVector)),
        of(BLENDER, "mathutils.Quaternion", VectorAndAngle),
        of(BLENDER, "rotation_euler", Lettered(FixedListedByAxis, None)),
        of(BLENDER, "rotation_axis_angle", AngleThenAxis),
        of(BLENDER, "Matrix.Rotation", AngleAndAxis),
        of(BLENDER, "Matrix.LocRotScale", Pose),
        of(BLENDER, "Euler", Lettered(FixedListedByAxis, Some("XYZ"))),
        of(THREE_JS, "Euler", Lettered(MovingListedByAxis, None)),

        of(GODOT, "Basis.from_euler", Lettered(MovingListedByAxis, Some("YXZ"))),
        of(GODOT, "Basis", Separate(Matrix)),
        of(GODOT, "Basis", List(Euler)),
        of(GODOT, "Basis Transform3D", Numbers(MatrixColumns)),
        of(GODOT, "Basis", VectorAndAngle),
        of(GODOT, "Transform3D Transform", RowsThenOrigin),
        of(GODOT, "Transform", ColumnsThenOrigin),
        of(GODOT, "Transform3D", Pose),

        of(CSS, "rotate3d", Separate(AxisAngle)),
        of(CSS, "matrix3d", Separate(MatrixColumns)),
        of(ABB, "OrientZYX", Separate(YAW_PITCH_ROLL)),
        of(Tool::library("OpenCV"), "Rodrigues", List(RotationVector)),

        of(SCIPY.by_default(), "from_quat", List(Xyzw)),
        of(SCIPY, "from_matrix from_dcm", Numbers(Matrix)),
        of(SCIPY, "from_rotvec", List(RotationVector)),
        of(GLAM, "Quat.from_euler DQuat.from_euler Mat3.from_euler DMat3.from_euler Mat4.from_euler DMat4.from_euler",
            Lettered(Moving, None)),
        of(SCIPY.by_default(), "from_euler", Lettered(ByCase, None)),
        of(Tool::library("transforms3d"), "euler.euler2quat euler.euler2mat", Lettered(Prefixed, Some("sxyz"))),
        of(Tool::library("numpy-quaternion"), "np.quaternion numpy.quaternion", Separate(Wxyz)),
        of(Tool::library("pyquaternion"), "pyquaternion.Quaternion", Numbers(Wxyz)),
        of(Tool::library("PyBullet"), "getQuaternionFromEuler", List(ROLL_PITCH_YAW)),
        of(Tool::library("PyBullet"), "getEulerFromQuaternion getMatrixFromQuaternion", List(Xyzw)),
        of(Tool::library("KDL"), "Rotation.RPY", Separate(ROLL_PITCH_YAW)),

        of(MATLAB, "eul2rotm eul2quat eul2tform", Lettered(Moving, Some("ZYX"))),
        of(MATLAB, "quat2rotm quat2eul quat2axang quat2tform", List(Wxyz)),
        of(MATLAB, "rotm2quat rotm2eul rotm2axang rotm2tform tform2rotm", Numbers(Matrix)),
        of(MATLAB, "axang2rotm axang2quat axang2tform", List(AxisAngle)),

        of(GLAM, "from_xyzw", Separate(Xyzw)),
        of(GLAM, "from_axis_angle", VectorAndAngle),
        of(GLAM, "from_cols from_cols_array from_cols_array_2d", Numbers(MatrixColumns)),
        of(GLAM, "from_rotation_x", AngleAbout(X)),
        of(GLAM, "from_rotation_y", AngleAbout(Y)),
        of(GLAM, "from_rotation_z", AngleAbout(Z)),
        of(GLAM, "from_scaled_axis", List(RotationVector)),
        of(NALGEBRA, "Quaternion.new", Separate(Wxyz)),
        of(NALGEBRA, "from_euler_angles", Separate(ROLL_PITCH_YAW)),

        of(EIGEN, "Quaterniond Quaternionf Eigen.Quaternion", Separate(Wxyz)),
        of(EIGEN, "Quaterniond Quaternionf Eigen.Quaternion", List(Xyzw)),
        of(EIGEN, "AngleAxisd AngleAxisf Eigen.AngleAxis", AngleAndAxis),
        of(EIGEN, "FromTwoVectors", Numbers(FromTo)),

        of(GLM.by_default(), "glm.quat glm.dquat", Separate(Wxyz)),
        of(GLM, "quat dquat", ScalarAndVector),
        of(GLM, "glm.quat glm.dquat", List(ROLL_PITCH_YAW)),
        of(GLM, "angleAxis glm.rotate", AngleAndAxis),
        of(GLM, "eulerAngleYXZ glm.yawPitchRoll", Separate(ABOUT_Y_X_Z)),
        of(GLM, "glm.mat3 glm.mat4 glm.dmat3 glm.dmat4 mat3x3 mat4x4 dmat3x3 dmat4x4", Numbers(MatrixColumns)),
        of(GLSL, "mat3 mat4", Numbers(MatrixColumns)),

        of(USD, "Gf.Quatd Gf.Quatf Gf.Quath GfQuatd GfQuatf", Separate(Wxyz)),
        of(USD, "Gf.Quatd Gf.Quatf Gf.Quath GfQuatd GfQuatf", ScalarAndVector),
        of(USD, "Gf.Rotation GfRotation", VectorAndAngle),
        of(USD, "Gf.Matrix4d Gf.Matrix4f Gf.Matrix3d Gf.Matrix3f GfMatrix4d", Numbers(MatrixColumns)),
        of(ARKIT, "simd_float4x4 simd_float3x3 simd_double4x4 simd_double3x3", Numbers(MatrixColumns)),
        of(ARKIT, "simd_quatf simd_quatd", List(Xyzw)),
        of(MAYA, "MQuaternion", Numbers(Xyzw)),
        of(MAYA, "MEulerRotation", Lettered(FixedListedByAxis, Some("XYZ"))),
        of(MAYA, "MMatrix", Numbers(MatrixColumns)),
        of(BABYLON, "BABYLON.Quaternion", Separate(Xyzw)),
        of(BABYLON, "RotationYawPitchRoll", Separate(ABOUT_Y_X_Z)),
        of(BABYLON, "RotationAxis", VectorAndAngle),
        of(ROBLOX, "CFrame.new", Translation),
        of(ROBLOX, "CFrame.new", Separate(Matrix)),
        of(ROBLOX, "CFrame.Angles CFrame.fromEulerAnglesXYZ", Separate(order(EulerFrame::Intrinsic, [X, Y, Z]))),
        of(PLAYCANVAS, "pc.Quat", Numbers(Xyzw)),
        of(WEBGL, "mat3.fromValues mat4.fromValues fromArray FromArray make_mat3 make_mat4", Numbers(MatrixColumns)),
        of(WEBGL, "quat.fromValues", Separate(Xyzw)),
        of(DOT_NET, "CreateFromYawPitchRoll", Separate(ABOUT_Y_X_Z)),
        of(DOT_NET, "CreateFromAxisAngle XMQuaternionRotationAxis XMMatrixRotationAxis", VectorAndAngle),

        of(UNITY, "LookRotation SetLookRotation", Look(LookAtCall::Direction(PLUS_Z))),
        of(UNITY, "transform.LookAt", Look(LookAtCall::Target(PLUS_Z))),
        of(UNREAL, "MakeRotFromX MakeRotFromXZ MakeFromX MakeFromXZ", Look(LookAtCall::Direction(PLUS_X))),
        of(UNREAL, "FindLookAtRotation", Look(LookAtCall::EyeAndTarget(PLUS_X))),
        of(GODOT, "Basis.looking_at", Look(LookAtCall::Direction(MINUS_Z))),
        of(GODOT, "look_at", Look(LookAtCall::Target(MINUS_Z))),
        of(THREE_JS, "camera.lookAt cam.lookAt light.lookAt", Look(LookAtCall::ThreeJsTarget(Some(MINUS_Z)))),
        of(THREE_JS, "mesh.lookAt model.lookAt group.lookAt", Look(LookAtCall::ThreeJsTarget(Some(PLUS_Z)))),
        of(THREE_JS, "lookAt", Look(LookAtCall::ThreeJsTarget(None))),
        of(GLM, "quatLookAt quatLookAtRH", Look(LookAtCall::Direction(MINUS_Z))),
        of(GLM, "glm.lookAt lookAtRH", Look(LookAtCall::ViewMatrix)),
        of(WEBGL, "gluLookAt mat4.lookAt look_at_rh", Look(LookAtCall::ViewMatrix)),
        any("lookAt", Look(LookAtCall::PoseOrViewMatrix)),

        // Many tools share these names.
        of(GODOT_OR_GLAM, "Quat DQuat", Separate(Xyzw)),
        of(ENGINES, "Quaternion Quat", VectorAndAngle),
        any("setFromAxisAngle", VectorAndAngle),
        any("Quaternion quaternion Quat quat", Bare(&[4])),
        any("Matrix matrix Matrix3 Matrix4 Matrix3x3 Matrix3d Matrix3f Matx33d Matx33f Matrix3.new Matrix4.new", Bare(&[9, 12, 16])),
        any("Euler euler", Bare(&[3])),
        any("Rotation set", Bare(&[3, 4, 9, 12, 16])),
        any("Rx R_x RX Rotx RotX Rot_x rotx rot_x rotX trotx rotateX", AngleAbout(X)),
        any("Ry R_y RY Roty RotY Rot_y roty rot_y rotY troty rotateY", AngleAbout(Y)),
        any("Rz R_z RZ Rotz RotZ Rot_z rotz rot_z rotZ trotz rotateZ", AngleAbout(Z)),
        any("R Rot rot", AngleAndAxis),
        any("Pose Transform from_parts from_components from_rotation_translation Rigid3d SE3 SE3d", Pose),
        any("Translation Translation3d Translation3f Translation3.new translate translate3d from_translation \
             makeTranslation Trans transl trvec2tform", Translation),
        any("Mat_ zeros Size", Size),
        any("array Array DeviceArray asarray np.mat tensor Tensor FloatTensor DoubleTensor as_tensor constant \
             float32 float64 Float32Array Float64Array double Vector Vector3 Vector4 Vector3d Vector3f Vector4d \
             Vector4f Vector3.new Vector3r Vec3 Vec4 DVec3 Vec3.new DVec3.new Vec3d Vec3f vec3 vec4 dvec3 dvec4 float3 \
             float4 FVector SIMD3 SIMD4 simd_float3 simd_float4 Point Point3d", Vector),
        any("dot matmul multiply multiplyQuaternions quatmultiply quaternion_multiply concatenate_matrices", Factors),
        any("inv inverse Inverse quatinv quatconj quaternion_inverse quaternion_conjugate", UnaryOp(Invert)),
        any("conj conjugate", UnaryOp(Conjugate)),
        any("transpose", UnaryOp(Transpose)),
        any("normalize normalise new_normalize Normalize quatnormalize", UnaryOp(Normalise)),
        any("radians deg2rad degToRad deg_to_rad math.rad", UnaryOp(To(AngleUnit::Radians))),
        any("degrees rad2deg radToDeg rad_to_deg math.deg", UnaryOp(To(AngleUnit::Degrees))),
        any("Isometry3d Isometry3f Affine3d Affine3f mat3_cast mat4_cast quat_cast toMat3 toMat4 from_quaternion \
             from_rotation setRotation setFromEuler setFromQuaternion setFromRotationMatrix makeRotationFromQuaternion \
             makeRotationFromEuler Matrix4x4.Rotate SetActorRotation SetWorldRotation SetRelativeRotation toMsg \
             SO3 SO3d print println disp Log log", UnaryOp(Nothing)),
    ]
};

#[rustfmt::skip]
static METHODS: &[(&str, UnaryOp)] = &[
    ("inv inverse inverted invert Inverse GetInverse affine_inverse I", UnaryOp::Invert),
    ("conj conjugate conjugated", UnaryOp::Conjugate),
    ("T t transpose transposed", UnaryOp::Transpose),
    ("normalize normalized normalise normalised Normalize GetNormalized orthonormalized", UnaryOp::Normalise),
    ("as_quat as_euler as_matrix as_dcm as_rotvec to_matrix to_3x3 to_4x4 to_quaternion to_euler toRotationMatrix matrix \
      coeffs Quaternion Rotator GetQuat eulerAngles get_euler rotation_matrix to_rotation_matrix to_homogeneous clone \
      copy cast astype reshape tolist float double cuda into finished", UnaryOp::Nothing),
];

/// Named vector constants, as space-separated names and their value. Case matters: Godot's `FORWARD` is −z, and Unity's
/// `forward` is +z.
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
