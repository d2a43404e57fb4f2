# Shell functions that ./run and .ci/run share. Package names are Debian's and Ubuntu's.

build_packages=(gcc g++ libc6-dev make cmake libjansson-dev)
peer_packages=(libntl-dev libisal-dev libssl-dev)
test_packages=(libcmocka-dev python3-venv openssl binutils iverilog "${peer_packages[@]}")
bench_packages=(libbenchmark-dev libgf-complete-dev libm4rie-dev libm4ri-dev "${peer_packages[@]}")
venv=$PWD/build/venv

cpu_count() {
    getconf _NPROCESSORS_ONLN
}

has_gpu() {
    [[ $(nvidia-smi -L 2>/dev/null) == GPU* ]]
}

# Install whichever of these packages are missing, or name them where we cannot.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "This is not Debian or Ubuntu. If the build fails, install your system's form of: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || {
            echo "Ask an administrator to run: apt-get install ${missing[*]}" >&2
            exit 1
        }
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# Install a list of Python packages in a virtual environment, unless that has been done.
need_python() {
    local record=$venv/${1//\//-}
    cmp -s "$1" "$record" && return
    echo "Installing the Python packages of $1"
    [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check -r "$1"
    cp "$1" "$record"
}

# Print where conda-forge's ISA-L and OpenSSL are, which are newer and faster than Debian's. Without
# micromamba, print nothing.
newest_peers() {
    command -v micromamba >/dev/null || return 0
    [[ -e build/peers/lib/libisal.so ]] ||
        micromamba create --quiet --yes --prefix "$PWD/build/peers" -c conda-forge isa-l openssl >&2 || return 0
    echo "$PWD/build/peers"
}

# build FOLDER [CMAKE OPTION]... [-- TARGET...]
build() {
    local folder=$1 options=()
    shift
    while (($#)) && [[ $1 != -- ]]; do
        options+=("$1")
        shift
    done
    cmake -S . -B "$folder" --log-level=NOTICE -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF \
        -DCMAKE_EXPORT_COMPILE_COMMANDS=ON ${options[@]+"${options[@]}"}
    cmake --build "$folder" --parallel "$(cpu_count)" ${2:+--target "${@:2}"}
}

# CTest names the tests that it skipped; this adds why.
report_skipped() {
    grep -h '^Skipped: \|^SKIPPED \|^No GPU here\|are emulated'  "$1/Testing/Temporary/LastTest.log" | sort -u || true
}
