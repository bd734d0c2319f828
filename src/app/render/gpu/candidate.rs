//! Enumerates and names the machine's graphics adapters.

use std::fmt;

use wgpu::{AdapterInfo, Backend, Backends, DeviceType, InstanceDescriptor};

use super::health::catching;
use crate::platform::Platform;

/// A function that builds the descriptor for a wgpu instance, with the window system's display handle if there is one.
pub type MakeDescriptor<'a> = &'a dyn Fn() -> InstanceDescriptor;

/// A graphics adapter that has been enumerated, but on which no device has been created yet.
pub struct Candidate {
    pub instance: wgpu::Instance,
    pub adapter: wgpu::Adapter,
    pub identity: Identity,
}

impl Candidate {
    /// Enumerates the adapters of `backends`, restricted by `WGPU_BACKEND`.
    pub(super) fn all_of(backends: Backends, make_descriptor: MakeDescriptor<'_>) -> Vec<Self> {
        let backends = backends & allowed_backends();
        let list = || {
            let instance = wgpu::Instance::new(InstanceDescriptor {
                backends,
                flags: wgpu::InstanceFlags::empty().with_env(),
                backend_options: wgpu::BackendOptions::default().with_env(),
                ..make_descriptor()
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

/// Reads an environment variable. A blank value counts as unset.
pub(super) fn env_var(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

fn allowed_backends() -> Backends {
    env_var("WGPU_BACKEND").map_or(Backends::all(), |names| Backends::from_comma_list(&names))
}

/// The members of `backends` that are compiled in on this platform.
fn built_among(backends: Backends) -> impl Iterator<Item = Backend> {
    let built = backends & wgpu::Instance::enabled_backend_features();
    Backend::ALL.into_iter().filter(move |&backend| built.contains(backend.into()))
}

/// The names of the graphics APIs that were queried, but have no adapter in `found`.
pub fn interfaces_without(found: &[Identity]) -> Vec<&'static str> {
    let gave_none = |&backend: &Backend| found.iter().all(|identity| identity.0.backend != backend);
    built_among(allowed_backends()).filter(gave_none).map(interface_name).collect()
}

/// Advice for when no adapter works. An environment variable that hides drivers is a likelier cause than a missing
/// driver, so it is mentioned first.
pub(super) fn driver_advice() -> String {
    let mut lines = Vec::new();
    if let Some(names) = env_var("WGPU_BACKEND") {
        let all = built_among(Backends::all()).map(Backend::to_str).collect::<Vec<_>>().join(", ");
        lines.push(match built_among(allowed_backends()).next() {
            Some(_) => format!("WGPU_BACKEND is “{names}”. Without it, each of these is tried: {all}."),
            None => format!("WGPU_BACKEND is “{names}”, which is none of this system's back ends: {all}."),
        });
    }
    for name in ["VK_DRIVER_FILES", "VK_ICD_FILENAMES"] {
        if let Some(files) = env_var(name) {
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

/// Whether it is worth initialising GL to look for a GPU, when Vulkan has only a software driver.
///
/// Initialising GL adds about 10% to the time to the first frame. On Linux, GL can reach a GPU only through a kernel
/// device node, or through a driver that an environment variable names.
pub(super) fn gl_may_have_a_card() -> bool {
    const DEVICES: [&str; 7] = ["dri", "nvidiactl", "dxg", "mali0", "mali", "galcore", "kgsl-3d0"];
    const VARIABLES: [&str; 8] = ["GALLIUM_", "MESA_", "LIBGL_", "force_gl_", "__EGL_", "__GLX_", "VGL_", "LD_PRELOAD"];
    let names_a_driver = |name: &str| VARIABLES.iter().any(|start| name.starts_with(start));
    Platform::HERE != Platform::Freedesktop
        || DEVICES.iter().any(|name| std::path::Path::new("/dev").join(name).exists())
        || std::env::vars_os().any(|(name, _)| names_a_driver(&name.to_string_lossy()))
}

/// Identifies an adapter. Displays as its name, its device type and its graphics API.
#[derive(Clone, Debug)]
pub struct Identity(pub(super) AdapterInfo);

/// Equality ignores the driver version, so that an adapter is still recognised after a driver update.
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

    pub fn is_opengl(&self) -> bool {
        self.0.backend == Backend::Gl
    }

    /// The driver's name and version, where reported, followed by the vendor and device IDs.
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
