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
    let scrambled = |vertex: u32| {
        let product = (u64::from(vertex) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        product ^ (product >> 29)
    };
    let edge =
        |from: u64, to: u64| from.wrapping_mul(to.rotate_left(23)).wrapping_sub(to.wrapping_mul(from.rotate_left(23)));
    let edge_sum = |&[a, b, c]: &[u32; 3]| {
        let (a, b, c) = (scrambled(a), scrambled(b), scrambled(c));
        edge(a, b).wrapping_add(edge(b, c)).wrapping_add(edge(c, a))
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
    for &[a, b, c] in &mesh.triangles {
        // Half of all triangles lie inside what is joined already.
        let [a, b, c] = [parents[a as usize], parents[b as usize], parents[c as usize]];
        if a != b || b != c {
            let [a, b, c] = [root(&mut parents, a), root(&mut parents, b), root(&mut parents, c)];
            let least = a.min(b).min(c);
            (parents[a as usize], parents[b as usize], parents[c as usize]) = (least, least, least);
        }
    }
    // A parent always comes before its child, so one pass takes every vertex to its root.
    (0..parents.len()).for_each(|vertex| parents[vertex] = parents[parents[vertex] as usize]);

    let volumes_of = |triangles: &[[u32; 3]]| {
        let shell = |triangle: &[u32; 3]| parents[triangle[0] as usize];
        let run_volume = |run: &[[u32; 3]]| {
            let apex = mesh.positions[shell(&run[0]) as usize];
            let volume = |&triangle: &[u32; 3]| {
                f64::from((mesh.positions[triangle[0] as usize] - apex).dot(mesh.area_normal(triangle)))
            };
            (shell(&run[0]), run.iter().map(volume).sum::<f64>())
        };
        triangles.chunk_by(|a, b| shell(a) == shell(b)).map(run_volume).collect::<Vec<_>>()
    };
    let mut volumes = hashbrown::HashMap::<u32, f64>::new();
    for (shell, volume) in mesh.triangles.par_chunks(1 << 16).flat_map_iter(volumes_of).collect::<Vec<_>>() {
        *volumes.entry(shell).or_default() += volume;
    }
    volumes.values().all(|&volume| volume >= 0.0)
}
