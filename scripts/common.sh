# Sourced by the other scripts.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
target=${CARGO_TARGET_DIR:-$root/target}

# A C++ compiler for meshoptimizer, Mesa's Vulkan drivers, and what winit loads on X11.
viewer_packages=(g++ libvulkan1 mesa-vulkan-drivers libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)
# A display, a window manager, a pointer, a clipboard, Mesa's GL driver, and what plays and checks a graphics card.
test_packages=(xvfb openbox xdotool xclip libegl1 libgl1-mesa-dri libvulkan-dev vulkan-validationlayers)

# Installs those of these Debian packages that are missing.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian, so nothing is installed. If something is missing, get the likes of: $*" >&2
        return
    fi
    local missing=() package as_root=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing missing system packages: ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

build_release() {
    cargo build --release --locked --manifest-path "$root/Cargo.toml"
    trackball=$target/release/trackball
}

# Sets $python to one that has these packages, installing them under the build folder if need be.
need_python() {
    local imports
    imports=$(printf 'import %s\n' "$@")
    python=python3
    "$python" -c "$imports" 2>/dev/null && return
    need_packages python3-venv
    python=$target/venv/bin/python
    "$python" -c "$imports" 2>/dev/null && return
    echo "Installing $* into $target/venv" >&2
    python3 -m venv "$target/venv" && "$python" -m pip install -q "$@"
}

# Makes sure of a program from crates.io, installing this version under the build folder if need be.
need_cargo_tool() {
    PATH=$PATH:$target/tools/bin
    command -v "$1" >/dev/null && return
    echo "Installing $1 into $target/tools" >&2
    # None of them runs for long, so an unoptimised build is the quickest.
    CARGO_PROFILE_DEV_DEBUG=false cargo install --locked --debug --root "$target/tools" "$1@$2" "${@:3}" >&2
}
