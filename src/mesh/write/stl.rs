//! Binary STL: triangles, and nothing else that readers agree on.

use std::io::{self, Write};

use super::output::Output;
use super::turned::{Precision, Turned};

/// Each triangle ends in two bytes on whose meaning readers differ.
const NO_ATTRIBUTE: [u8; 2] = [0; 2];

pub fn write(turned: &Turned<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let mesh = turned.mesh();
    if mesh.is_cloud() {
        return Err(io::Error::other("STL holds only triangles; save a point cloud as .ply, .obj or .glb"));
    }
    if mesh.is_painted() {
        output.note_loss("STL holds no colours or textures, so they are left out");
    }
    if turned.precision() == Precision::Double {
        output.note_loss("STL's 32-bit numbers round a model this far from the origin; PLY, OBJ and GLB do not");
    }
    output.write_model(|out| write_contents(turned, out))
}

fn write_contents(turned: &Turned<'_>, out: &mut dyn Write) -> io::Result<()> {
    let triangles = &turned.mesh().triangles;
    let header = format!("{:80}", "Binary STL from Trackball");
    out.write_all(header.as_bytes())?;
    out.write_all(&(triangles.len() as u32).to_le_bytes())?;
    for triangle in triangles {
        let [a, b, c] = triangle.map(|vertex| turned.position(vertex as usize));
        let normal = (b - a).cross(c - a).normalize_or_zero();
        let numbers = [normal, a, b, c].map(|vector| vector.as_vec3().to_array().map(f32::to_le_bytes));
        out.write_all(numbers.as_flattened().as_flattened())?;
        out.write_all(&NO_ATTRIBUTE)?;
    }
    Ok(())
}
