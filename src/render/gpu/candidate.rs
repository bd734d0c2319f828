//! The adapters that this machine has, and what to call them.

use std::fmt;

use wgpu::{AdapterInfo, Backend, Backends, DeviceType, InstanceDescriptor};

use super::health::catching;
use crate::platform::Platform;

/// Gives the description of an instance that knows the display, if there is one.
pub type Describe<'a> = &'a dyn Fn() -> InstanceDescriptor;

/// An adapter that has not been opened.
pub struct Candidate {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub identity: Identity,
}

impl Candidate {
    /// The adapters of those of these back ends that `WGPU_BACKEND` allows.
    pub(super) fn all_of(backends: Backends, describe: Describe<'_>) -> Vec<Self> {
        let backends = backends & allowed_backends();
        let list = || {
            let instance = wgpu::Instance::new(InstanceDescriptor {
                backends,
                flags: wgpu::InstanceFlags::empty().with_env(),
                backend_options: wgpu::BackendOptions::default().with_env(),
                ..describe()
            });
            let candidate = |adapter: wgpu::Adapter| Self {
                instance: instance.clone(),
                identity: Identity(adapter.get_info()),
                adapter,
            };
            pollster::block_on(instance.enumerate_adapters(backends)).into_iter().map(candidate).collect()
        };
        catching(list).unwrap_or_default()
    }
}

/// A variable that is set to nothing counts as not set.
pub(super) fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

fn allowed_backends() -> Backends {
    variable("WGPU_BACKEND").map_or(Backends::all(), |names| Backends::from_comma_list(&names))
}

/// Those of this system's back ends that are in a set.
fn built_among(backends: Backends) -> impl Iterator<Item = Backend> {
    let built = backends & wgpu::Instance::enabled_backend_features();
    Backend::ALL.into_iter().filter(move |&backend| built.contains(backend.into()))
}

/// The names of the interfaces that were asked for adapters, and gave none of these.
pub fn interfaces_without(found: &[Identity]) -> Vec<&'static str> {
    let gave_none = |&backend: &Backend| found.iter().all(|identity| identity.0.backend != backend);
    built_among(allowed_backends()).filter(gave_none).map(interface_name).collect()
}

/// What to do when no adapter works. A variable that hides drivers is likelier to be the cause than their absence.
pub(super) fn driver_advice() -> String {
    let mut lines = Vec::new();
    if let Some(names) = variable("WGPU_BACKEND") {
        let all = built_among(Backends::all()).map(Backend::to_str).collect::<Vec<_>>().join(", ");
        lines.push(match built_among(allowed_backends()).next() {
            Some(_) => format!("WGPU_BACKEND is “{names}”. Without it, each of these is tried: {all}."),
            None => format!("WGPU_BACKEND is “{names}”, which is none of this system's back ends: {all}."),
        });
    }
    for name in ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"] {
        if let Some(files) = variable(name) {
            lines.push(format!("{name} is “{files}”, which hides Vulkan's other drivers."));
        }
    }
    let condition = if lines.is_empty() { "" } else { "If that is not the cause: " };
    lines.push(format!("{condition}{}", Platform::HERE.driver_advice()));
    lines.join("\n")
}

fn interface_name(backend: Backend) -> &'static str {
    match backend {
        Backend::Vulkan => "Vulkan",
        Backend::Metal => "Metal",
        Backend::Dx12 => "DX12",
        Backend::Gl => "OpenGL",
        other => other.to_str(),
    }
}

/// Whether it is worth starting GL to look for a card, where Vulkan has only a software driver.
///
/// Starting it adds about a tenth to the wait for a first picture. On Linux, it can reach a card only through one of the
/// kernel's devices, or through a driver that a variable names.
pub(super) fn gl_may_have_a_card() -> bool {
    const DEVICES: [&str; 7] = ["dri", "nvidiactl", "dxg", "mali0", "mali", "galcore", "kgsl-3d0"];
    const VARIABLES: [&str; 8] = ["GALLIUM_", "MESA_", "LIBGL_", "force_gl_", "__EGL_", "__GLX_", "VGL_", "LD_PRELOAD"];
    let names_a_driver = |name: &str| VARIABLES.iter().any(|start| name.starts_with(start));
    Platform::HERE != Platform::Freedesktop
        || DEVICES.iter().any(|name| std::path::Path::new("/dev").join(name).exists())
        || std::env::vars_os().any(|(name, _)| names_a_driver(&name.to_string_lossy()))
}

/// It is shown as the adapter's name, its kind, and the interface that it is used through.
#[derive(Clone, Debug)]
pub struct Identity(pub(super) AdapterInfo);

/// An adapter is still the same once its driver has been updated.
impl PartialEq for Identity {
    fn eq(&self, other: &Self) -> bool {
        let key = |info: &AdapterInfo| {
            (
                info.backend,
                info.vendor,
                info.device,
                info.device_type,
                info.name.clone(),
                info.device_pci_bus_id.clone(),
            )
        };
        key(&self.0) == key(&other.0)
    }
}

impl Identity {
    pub fn is_software(&self) -> bool {
        self.0.device_type == DeviceType::Cpu
    }

    /// The driver's name and version, as far as it gives them.
    pub fn driver(&self) -> String {
        let AdapterInfo { driver, driver_info, vendor, device, .. } = &self.0;
        format!("{driver} {driver_info} [{vendor:04x}:{device:04x}]").split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.0.device_type {
            DeviceType::IntegratedGpu => "integrated",
            DeviceType::DiscreteGpu => "discrete",
            DeviceType::VirtualGpu => "virtual",
            DeviceType::Other => "hardware",
            DeviceType::Cpu => "software",
        };
        write!(out, "{}, {kind}, through {}", self.0.name, interface_name(self.0.backend))
    }
}
