#!/bin/bash
# The part of tests/debian/run that runs inside the root, as the first process of its namespaces.
#
#   inside.sh [--short] [OPTION OF pytest]...
set -euo pipefail
[ $$ = 1 ] || { echo "This is for tests/debian/run to start." >&2 && exit 2; }
trap 'exit 130' INT TERM # the first process gets only the signals that it handles
cd /ashkind

# The root has device files of its own, so nothing of the machine's is mounted here.
mount -t proc proc /proc
mount -t devpts -o newinstance,ptmxmode=666 devpts /dev/pts
mount -t tmpfs tmpfs /dev/shm

# As a new user would run it: without the machine's compilers, flags and paths.
clean_env=(env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/root LANG=C.UTF-8
    http_proxy="$http_proxy" https_proxy="$https_proxy" no_proxy="$no_proxy")

demo_shows() {
    grep -E "$1" /tmp/demo.txt >/dev/null && return
    echo "The demo printed no line that matches '$1'." >&2
    return 1
}

# The demo's output ends with its study, while the daemon runs on until Ctrl-C.
check_demo() {
    mkfifo /tmp/demo
    "${clean_env[@]}" packaging/run --demo --listen 127.0.0.1:0 >/tmp/demo &
    local daemon=$! url
    tee /tmp/demo.txt </tmp/demo
    demo_shows '  done, after '
    demo_shows '^gamma_over_nu +1\.7'
    demo_shows '^The plots are at '
    url=$(sed -n 's/^listening on //p' /tmp/demo.txt)
    curl -fsS --noproxy '*' "$url/" "$url/web/chart.js" >/dev/null
    kill -INT "$daemon"
    wait "$daemon"
}

if [ "${1:-}" = --short ]; then
    "${clean_env[@]}" tests/run core "${@:2}"
else
    check_demo
    "${clean_env[@]}" tests/run "$@"
fi
