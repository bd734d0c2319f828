//! Whether a mesh's back faces can be left undrawn.

use rayon::prelude::*;

use crate::mesh::Mesh;

/// Whether every edge has its opposite, and every separate shell encloses a positive volume.
pub fn is_solid(mesh: &Mesh) -> bool {
    !mesh.is_cloud() && {
        let (is_closed, faces_outwards) = rayon::join(|| is_closed(mesh), || faces_outwards(mesh));
        is_closed && faces_outwards
    }
}

/// Each edge adds a hash that its opposite takes away again, so no table of edges is needed.
fn is_closed(mesh: &Mesh) -> bool {
    let scrambled = |vertex: u32, odd: u64| {
        let product = (u64::from(vertex) + 1).wrapping_mul(odd);
        product ^ (product >> 29)
    };
    let edge_sum = |triangle: &[u32; 3]| {
        let [from, to] =
            [0x9E37_79B9_7F4A_7C15, 0xC2B2_AE3D_27D4_EB4F].map(|odd| triangle.map(|vertex| scrambled(vertex, odd)));
        let vertex_sum = |i: usize| from[i].wrapping_mul(to[(i + 1) % 3].wrapping_sub(to[(i + 2) % 3]));
        vertex_sum(0).wrapping_add(vertex_sum(1)).wrapping_add(vertex_sum(2))
    };
    mesh.triangles.par_iter().map(edge_sum).reduce(|| 0, u64::wrapping_add) == 0
}

fn faces_outwards(mesh: &Mesh) -> bool {
    fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
        while parents[vertex as usize] != vertex {
            parents[vertex as usize] = parents[parents[vertex as usize] as usize];
            vertex = parents[vertex as usize];
        }
        vertex
    }
    let mut parents: Vec<u32> = (0..mesh.positions.len() as u32).collect();
    for triangle in &mesh.triangles {
        let roots = triangle.map(|vertex| root(&mut parents, vertex));
        let least = roots[0].min(roots[1]).min(roots[2]);
        roots.into_iter().for_each(|each| parents[each as usize] = least);
    }
    // A parent always comes before its child, so one pass takes every vertex to its root.
    (0..parents.len()).for_each(|vertex| parents[vertex] = parents[parents[vertex] as usize]);

    let mut volumes = hashbrown::HashMap::<u32, f64>::new();
    for run in mesh.triangles.chunk_by(|a, b| parents[a[0] as usize] == parents[b[0] as usize]) {
        let shell = parents[run[0][0] as usize];
        let apex = mesh.positions[shell as usize];
        let volume = |&triangle: &[u32; 3]| {
            f64::from((mesh.positions[triangle[0] as usize] - apex).dot(mesh.area_normal(triangle)))
        };
        *volumes.entry(shell).or_default() += run.iter().map(volume).sum::<f64>();
    }
    volumes.values().all(|&volume| volume >= 0.0)
}
