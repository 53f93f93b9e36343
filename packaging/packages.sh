# shellcheck shell=bash
# Sourced by the project's scripts: installs what they need, and builds.

BUILD_PACKAGES=(gcc libc6-dev meson ninja-build pkg-config python3 curl libcjson-dev libgsl-dev
    libjs-chart.js libmicrohttpd-dev librandom123-dev libsqlite3-dev libuv1-dev libxxhash-dev
    libzstd-dev zlib1g-dev)

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

is_installed() {
    # Some names, such as pkg-config, may be provided by a package of another name.
    dpkg-query -W -f '${db:Status-Status} ${Package}, ${Provides},\n' |
        grep -E "^installed (.* )?${1//+/\\+}[, ]" >/dev/null
}

# need PACKAGE...
need() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. Install your system's equivalents of: $*" >&2
        return 0
    fi
    local package missing=()
    for package; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    as_root apt-get update -qq >&2 || echo "Trying with the package lists as they are." >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

# configure FOLDER [MESON OPTION]...
configure() {
    local folder=$1
    shift
    if [ ! -e "$folder/build.ninja" ]; then
        meson setup "$folder" "$@" >&2
    elif [ $# -gt 0 ]; then
        meson configure "$folder" "$@" >/dev/null
    fi
}

# build FOLDER [MESON OPTION]...
build() {
    configure "$@"
    meson compile -C "$1" >&2
}

need_build_tools() {
    need "${BUILD_PACKAGES[@]}"
}
