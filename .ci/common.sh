# Shared by the scripts here, which run from the checkout's root.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export OPENBLAS_NUM_THREADS=1 MPLBACKEND=Agg
# Most modules of the dependencies are never imported, and need no bytecode.
export PIP_COMPILE=0

step() { printf '\n== %s (at %d s)\n' "$1" "$SECONDS"; }

# The requirements of these extras, which installing `.[extra]` would rebuild for.
extras() {
    python3 -c 'import sys, tomllib
extras = tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]
print(*(name for extra in sys.argv[1:] for name in extras[extra]), sep="\n")' "$@"
}

# The sources alone, so that another kind of build leaves the checkout's untouched.
copy_checkout() {
    mkdir "$1"
    git ls-files -z --cached --others --exclude-standard | xargs -0 tar -cf - | tar -xf - -C "$1"
}
