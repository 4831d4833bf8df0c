# Which wheels are built, and how they are tested, is under [tool.cibuildwheel] in pyproject.toml.
name: Wheels

on:
  push:
    tags: ["v*"]
  pull_request:
    paths: [.github/workflows/wheels.yml, MANIFEST.in, pyproject.toml, setup.py, "csrc/**", "texcore/**"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  wheels:
    name: Wheels on ${{ matrix.os }}
    runs-on: ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        include:
          - os: ubuntu-24.04
          - os: ubuntu-24.04-arm
          - os: windows-2022
          - os: macos-15-intel
            oldest-macos: "13.0"
          - os: macos-15
            oldest-macos: "14.0"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      # Homebrew's libomp needs the runner's macOS, so a wheel that bundled it would too.
      - name: Build libomp
        if: runner.os == 'macOS'
        working-directory: ${{ runner.temp }}
        shell: bash
        env:
          LLVM: 19.1.7
          MACOSX_DEPLOYMENT_TARGET: ${{ matrix.oldest-macos }}
        run: |
          brew uninstall --force --ignore-dependencies libomp
          prefix="$(brew --prefix)/opt/libomp"
          release="https://github.com/llvm/llvm-project/releases/download/llvmorg-$LLVM"
          for part in cmake openmp; do
            mkdir "$part"
            curl -fsSL "$release/$part-$LLVM.src.tar.xz" | tar -xJf - -C "$part" --strip-components 1
          done
          cmake -S openmp -B libomp -DCMAKE_BUILD_TYPE=Release -DLIBOMP_INSTALL_ALIASES=OFF \
            -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_INSTALL_NAME_DIR="$prefix/lib"
          cmake --build libomp --parallel 3 --target install

      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel==4.*"
      - run: python -m cibuildwheel --output-dir wheelhouse
      - uses: actions/upload-artifact@v6
        with:
          name: wheels-${{ matrix.os }}
          path: wheelhouse/*.whl
          if-no-files-found: error

  sdist:
    name: Source distribution
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install build
      - run: python -m build --sdist
      - name: Install and test from the archive alone
        run: |
          tar -xzf dist/*.tar.gz -C "$RUNNER_TEMP"
          cd "$RUNNER_TEMP"/texcore-*/
          python -m pip install ".[test]"
          python -m pytest
      - uses: actions/upload-artifact@v6
        with:
          name: sdist
          path: dist/*.tar.gz
          if-no-files-found: error
