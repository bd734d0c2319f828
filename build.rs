//! On Windows, embeds the icon and version, sets the stack size and links the C++ runtime statically.

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "viewer")]
    if std::env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "windows") {
        windows::prepare()?;
    }
    Ok(())
}

#[cfg(feature = "viewer")]
mod windows {
    use std::path::Path;
    use std::{env, fs, io};

    const ICON: &str = "assets/trackball.ico";

    /// The main thread's stack size on Linux and macOS. Windows defaults to 1 MiB.
    const STACK_BYTES: u32 = 8 << 20;

    pub fn prepare() -> io::Result<()> {
        println!("cargo::rerun-if-changed={ICON}");
        let mut resource = winresource::WindowsResource::new();
        resource.set_icon(ICON).set("ProductName", "Trackball").set("FileDescription", "Trackball");
        resource.set("OriginalFilename", "trackball.exe").set("LegalCopyright", "MIT licence");
        // `cargo check` from another system has no resource compiler, and needs none.
        if let Err(error) = resource.compile() {
            println!("cargo::warning=the program gets no icon and no version: {error}");
        }
        if env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|kind| kind == "msvc") {
            // MSVC's runtime is made static in .cargo/config.toml, since that setting must apply to every crate.
            println!("cargo::rustc-link-arg-bins=/STACK:{STACK_BYTES}");
            return Ok(());
        }
        println!("cargo::rustc-link-arg-bins=-Wl,--stack,{STACK_BYTES}");
        link_statically(&["libstdc++.a", "libwinpthread.a"])
    }

    /// meshoptimizer links MinGW's C++ library as a DLL. The linker uses a static archive instead if it finds one
    /// first.
    fn link_statically(archives: &[&str]) -> io::Result<()> {
        let folder = env::var("OUT_DIR").map_err(io::Error::other)?;
        let compiler = cc::Build::new().cpp(true).try_get_compiler().map_err(io::Error::other)?;
        for name in archives {
            let found = compiler.to_command().arg(format!("-print-file-name={name}")).output()?.stdout;
            let found = String::from_utf8_lossy(&found);
            // Clang's MinGW has no such archives.
            if Path::new(found.trim()).is_file() {
                fs::copy(found.trim(), Path::new(&folder).join(name))?;
            }
        }
        println!("cargo::rustc-link-search=native={folder}");
        Ok(())
    }
}
