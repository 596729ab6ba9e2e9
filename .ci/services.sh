# These functions install and start the programs that some tests need: LibreOffice and PostgreSQL.

if ! python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
    python() { python3 "$@"; }
fi

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

install_packages() {
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq \
        --no-install-recommends "$@" >/dev/null
}

install_test_programs() {
    if ! command -v localc >/dev/null || ! compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null; then
        install_packages libreoffice-calc postgresql fonts-dejavu-core
    fi
}

# Starts a scratch server on loopback, which is removed when the shell exits. It need not survive a
# power cut, so it does not wait for the disk.
start_postgresql() {
    local programs port password
    programs=$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)
    port=$(python -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
    password=$(python -c 'import secrets; print(secrets.token_hex())')
    cluster=$(mktemp -d)
    echo "$password" >"$cluster/password"
    as_owner=()
    if [ "$(id -u)" = 0 ]; then # PostgreSQL will not run as root
        chown -R postgres "$cluster"
        as_owner=(runuser -u postgres --)
    fi
    pg_ctl=("${as_owner[@]}" env --chdir="$cluster" "$programs/pg_ctl" --silent --pgdata data)
    "${pg_ctl[@]}" initdb -o '--username stagecard --pwfile password --auth scram-sha-256 -E UTF8 --no-locale'
    "${pg_ctl[@]}" start --log log -o "-h 127.0.0.1 -p $port -k $cluster -c fsync=off"
    trap '"${pg_ctl[@]}" stop --mode immediate; rm -rf "$cluster"' EXIT
    export STAGECARD_TEST_POSTGRES="postgresql://stagecard:$password@127.0.0.1:$port/postgres"
}
