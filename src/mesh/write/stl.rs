//! Binary STL: triangles, and nothing else that readers agree on.

use std::io;

use super::{Output, Turned};

pub fn write(turned: &Turned<'_>, output: &mut Output<'_>) -> io::Result<()> {
    let mesh = turned.mesh();
    if mesh.is_cloud() {
        return Err(io::Error::other("STL holds only triangles; save a point cloud as .ply, .obj or .glb"));
    }
    if mesh.is_painted() {
        output.losses.push("STL holds no colours or textures, so they are left out".into());
    }
    if turned.needs_doubles() {
        output
            .losses
            .push("STL's 32-bit numbers round a model this far from the origin; PLY, OBJ and GLB do not".into());
    }
    output.write(output.path, |out| {
        out.write_all(format!("{:80}", "Binary STL from Trackball").as_bytes())?;
        out.write_all(&(mesh.triangles.len() as u32).to_le_bytes())?;
        for triangle in &mesh.triangles {
            let [a, b, c] = triangle.map(|vertex| turned.position(vertex as usize));
            let numbers = [(b - a).cross(c - a).normalize_or_zero(), a, b, c]
                .map(|vector| vector.as_vec3().to_array().map(f32::to_le_bytes));
            out.write_all(numbers.as_flattened().as_flattened())?;
            out.write_all(&[0; 2])?;
        }
        Ok(())
    })
}
