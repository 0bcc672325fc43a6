# shellcheck shell=bash disable=SC2034
# What ./dev installs. Building and most tests need Debian's packages alone. The fetch_ functions
# need other registries, keep what they get in $CACHE, and return whether they have it.

BUILD_PACKAGES=(
  ccache cmake g++ ninja-build pkg-config protobuf-compiler protobuf-compiler-grpc
  libcli11-dev libfmt-dev libgmock-dev libgrpc++-dev libgtest-dev libprotobuf-dev librdkafka-dev
  librocksdb-dev libsimdjson-dev libsleef-dev libspdlog-dev libssl-dev prometheus-cpp-dev
  libcsv-dev libexpat1-dev libxlsxwriter-dev libzip-dev libabsl-dev libmimalloc-dev
  libboost-dev libtbb-dev libxxhash-dev libzstd-dev tzdata esbuild libjs-chart.js
)
PACKAGING_PACKAGES=(dpkg-dev file)
TEST_PACKAGES=(
  "${PACKAGING_PACKAGES[@]}"
  beancount chromium chromium-driver curl fonts-liberation hledger openssl python3-grpcio
  python3-openpyxl python3-protobuf python3-selenium
)
SANITIZE_PACKAGES=(clang libclang-rt-dev llvm)
BENCH_PACKAGES=(
  chromium chromium-driver libquantlib0-dev postgresql python3-grpcio python3-protobuf
  python3-selenium sqlite3
)
LINT_PACKAGES=(
  clang-format clang-tidy libquantlib0-dev mypy node-chart.js node-typescript python3
  python3-protobuf python3-venv shellcheck
)

CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/accrete
BUF_VERSION=1.57.0
GRPCURL_VERSION=1.8.9
KUBERNETES_VALIDATE_VERSION=1.33.1
RUFF_VERSION=0.13.0
BUF=$CACHE/buf-$BUF_VERSION/node_modules/.bin/buf
JAVASCRIPT_TOOLS=$CACHE/javascript/node_modules/.bin
KUBERNETES_VALIDATE=$CACHE/kubernetes-validate-$KUBERNETES_VALIDATE_VERSION/bin/kubernetes-validate
PROMTOOL=$CACHE/prometheus/usr/bin/promtool
RUFF=$CACHE/ruff-$RUFF_VERSION/bin/ruff

fail() {
  echo "dev: $1" >&2
  exit 1
}

show() {
  printf '\n$ %s\n' "$*"
  "$@"
}

out_of_reach() { # WHAT SKIPPED
  [[ -z ${CI:-} ]] || fail "$1 is out of reach, and CI requires it; see $CACHE/fetch.log"
  echo "dev: $1 is out of reach (see $CACHE/fetch.log), so this run skips $2" >&2
}

install_packages() {
  local package missing=() as_root=()
  command -v dpkg-query >/dev/null || return 0
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  ((EUID == 0)) || as_root=(sudo)
  echo "dev: installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need() { # PROGRAM PACKAGE...
  command -v "$1" >/dev/null || install_packages "${@:2}"
}

fetch() { # WHAT COMMAND...
  mkdir -p "$CACHE"
  echo "dev: fetching $1" >&2
  timeout 600 "${@:2}" >>"$CACHE/fetch.log" 2>&1
}

fetch_kafka() {
  local libraries
  libraries=$CACHE/kafka-$(sha256sum tools/kafka/pom.xml | cut -c1-12)
  need java default-jre-headless || return
  if [[ ! -e $libraries/complete ]]; then
    need mvn maven || return
    fetch "Apache Kafka" mvn --batch-mode --quiet --file tools/kafka/pom.xml \
      dependency:copy-dependencies "-DoutputDirectory=$libraries" \
      "-DmarkersDirectory=$CACHE/markers" || return
    touch "$libraries/complete"
  fi
  export ACCRETE_KAFKA_LIBRARIES=$libraries
}

fetch_grpcurl() {
  local folder=$CACHE/grpcurl-$GRPCURL_VERSION
  if [[ ! -x $folder/grpcurl ]]; then
    need go golang-go ca-certificates || return
    fetch grpcurl env "GOBIN=$folder" CGO_ENABLED=0 \
      go install "github.com/fullstorydev/grpcurl/cmd/grpcurl@v$GRPCURL_VERSION" || return
  fi
  export ACCRETE_GRPCURL=$folder/grpcurl
}

fetch_buf() {
  [[ -x $BUF ]] && return
  need npm npm && fetch buf npm install --prefix "$CACHE/buf-$BUF_VERSION" "@bufbuild/buf@$BUF_VERSION"
}

fetch_python_tool() { # NAME VERSION
  [[ -x $CACHE/$1-$2/bin/$1 ]] && return
  python3 -m venv "$CACHE/$1-$2" && fetch "$1" "$CACHE/$1-$2/bin/pip" install "$1==$2"
}

# Installing the package would also start a Prometheus server, so it is only unpacked.
fetch_promtool() {
  [[ -x $PROMTOOL ]] && return
  mkdir -p "$CACHE/prometheus"
  fetch promtool env -C "$CACHE/prometheus" apt-get download prometheus &&
    dpkg-deb --extract "$CACHE"/prometheus/*.deb "$CACHE/prometheus"
}

fetch_javascript_tools() {
  [[ -x $JAVASCRIPT_TOOLS/prettier ]] && return
  need npm npm && fetch "Prettier and ESLint" \
    npm install --prefix "$CACHE/javascript" prettier@3.3.3 eslint@8.57.1
}
