//! Normals for a mesh that has none: smooth across gentle bends, and crisp at creases.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use glam::Vec3;
use rayon::prelude::*;

use super::{Rank, packed};
use crate::mesh::{Corner, Mesh};

/// A creased vertex with more faces than this, such as a cone's tip, leaves each its own normal.
const MAX_FAN: usize = 48;

/// What made a mesh, which decides how sharp a bend must be to count as an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// Few triangles, or many slivers, as CAD programs make.
    Machined,
    /// Even triangles, as scanners and sculptors make.
    Organic,
    /// The same, but so fine that a sharp bend is more likely noise than an edge.
    Dense,
}

impl Finish {
    pub fn of(mesh: &Mesh) -> Self {
        const SAMPLES: usize = 1000;
        let is_sliver = |&&triangle: &&[u32; 3]| {
            let [a, b, c] = mesh.corners(triangle);
            let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
            longest > 7.0 * mesh.area_normal(triangle).length()
        };
        let samples = || mesh.triangles.iter().step_by((mesh.triangles.len() / SAMPLES) | 1);
        let is_machined = mesh.triangles.len() < 250 || 6 * samples().filter(is_sliver).count() > samples().count();
        match mesh.triangles.len() {
            _ if is_machined => Self::Machined,
            ..200_000 => Self::Organic,
            _ => Self::Dense,
        }
    }

    /// A reduced level's curves are coarser, and must still look round.
    pub fn crease_angle_deg(self, rank: Rank) -> f32 {
        match (self, rank) {
            (Self::Machined, Rank::Whole) => 29.0,
            (Self::Machined, _) => 40.0,
            (Self::Organic, Rank::Whole) => 55.0,
            (Self::Organic | Self::Dense, _) => 84.0,
        }
    }
}

/// Marks a vertex's slot as holding the number of a fan, in place of a packed normal.
const CREASED: u32 = 1 << 31;

pub struct Normals<'a> {
    mesh: &'a Mesh,
    crease_cosine: f32,
    /// For each vertex, its packed normal or its fan.
    slots: Vec<u32>,
    /// Where each fan ends in `fans`.
    fan_ends: Vec<u32>,
    /// The triangles around each creased vertex.
    fans: Vec<u32>,
}

impl<'a> Normals<'a> {
    pub fn new(mesh: &'a Mesh, crease_angle_deg: f32) -> Self {
        let crease_cosine = crease_angle_deg.to_radians().cos();
        let mut normals = Self { mesh, crease_cosine, slots: Vec::new(), fan_ends: Vec::new(), fans: Vec::new() };
        if mesh.normals.is_none() || mesh.normals.values().par_iter().any(|normal| *normal == Default::default()) {
            normals.slots = smooth_or_creased(mesh, (crease_angle_deg / 2.0).to_radians().cos());
            normals.gather_fans();
        }
        normals
    }

    fn gather_fans(&mut self) {
        let mut count = 0;
        for slot in self.slots.iter_mut().filter(|slot| **slot & CREASED != 0) {
            *slot = CREASED | count;
            count += 1;
        }
        if count == 0 {
            return;
        }
        let creased_corners = |(triangle, corners): (usize, &[u32; 3])| {
            let slots = corners.map(|vertex| self.slots[vertex as usize]).into_iter();
            slots.filter(|slot| slot & CREASED != 0).map(move |slot| (slot & !CREASED, triangle as u32))
        };
        let pairs: Vec<(u32, u32)> =
            self.mesh.triangles.par_iter().enumerate().flat_map_iter(creased_corners).collect();
        let (order, ends) =
            super::order::by_key(0..pairs.len() as u32, count as usize, |i| pairs[i as usize].0 as usize);
        (self.fans, self.fan_ends) = (order.into_iter().map(|i| pairs[i as usize].1).collect(), ends);
    }

    /// A corner's normal, on the side from which its triangle runs counter-clockwise.
    #[inline(always)]
    pub fn at(&self, corner: Corner) -> [i8; 4] {
        match self.slots.get(corner.vertex) {
            Some(&slot) if slot & CREASED == 0 && self.mesh.normals.is_none() => bytemuck::cast(slot.to_le_bytes()),
            _ => self.given_or_creased(corner),
        }
    }

    fn given_or_creased(&self, corner: Corner) -> [i8; 4] {
        let area_normal = |triangle: usize| self.mesh.area_normal(self.mesh.triangles[triangle]);
        let own = area_normal(corner.triangle).normalize_or_zero();
        if let Some(given) = self.mesh.normals.at(corner).filter(|given| *given != Default::default()) {
            return packed(given.vector() * given.vector().dot(own).signum());
        }
        let slot = self.slots[corner.vertex];
        if slot & CREASED == 0 {
            return bytemuck::cast(slot.to_le_bytes());
        }
        let fan = (slot & !CREASED) as usize;
        let fan = &self.fans[if fan == 0 { 0 } else { self.fan_ends[fan - 1] as usize }..self.fan_ends[fan] as usize];
        if fan.len() > MAX_FAN {
            return packed(own);
        }
        // Neighbours that are wound the other way count too, turned over.
        let alike = fan.iter().map(|&triangle| area_normal(triangle as usize)).filter_map(|other| {
            let agreement = other.dot(own);
            (agreement.abs() >= self.crease_cosine * other.length()).then(|| other * agreement.signum())
        });
        packed(alike.sum())
    }
}

/// Each vertex's area-weighted normal, packed; or [`CREASED`] where one of its faces is further from that than allowed.
fn smooth_or_creased(mesh: &Mesh, least_cosine: f32) -> Vec<u32> {
    let mut sums = vec![Vec3::ZERO; mesh.positions.len()];
    // Each core adds to its own share of the vertices. Passing over the others' triangles costs little.
    let share = mesh.positions.len().div_ceil(rayon::current_num_threads().min(4)).max(1);
    sums.par_chunks_mut(share).enumerate().for_each(|(part, sums)| {
        let (first, count) = ((part * share) as u32, sums.len() as u32);
        for &triangle in
            mesh.triangles.iter().filter(|corners| corners.iter().any(|vertex| vertex.wrapping_sub(first) < count))
        {
            let normal = mesh.area_normal(triangle);
            for vertex in triangle {
                if let Some(sum) = sums.get_mut(vertex.wrapping_sub(first) as usize) {
                    *sum += normal;
                }
            }
        }
    });
    let pack = |sum: &mut Vec3| {
        *sum = sum.normalize_or_zero();
        AtomicU32::new(u32::from_le_bytes(bytemuck::cast(packed(*sum))))
    };
    let slots: Vec<AtomicU32> = sums.par_iter_mut().map(pack).collect();
    mesh.triangles.par_chunks(1 << 14).for_each(|triangles| {
        for &triangle in triangles {
            let normal = mesh.area_normal(triangle);
            let least = least_cosine * normal.length();
            for vertex in triangle {
                if sums[vertex as usize].dot(normal) < least {
                    slots[vertex as usize].store(CREASED, Relaxed);
                }
            }
        }
    });
    slots.into_iter().map(AtomicU32::into_inner).collect()
}
