name: Nightly

on:
  schedule:
    - cron: "17 2 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  shard:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v7
      - run: npm install --global deno@2.9.6
      - run: sudo apt-get update && sudo apt-get install --yes --no-install-recommends gmsh
      - run: deno task verify --full --shard ${{ matrix.shard }}/${{ strategy.job-total }} --out parts
      - uses: actions/upload-artifact@v7
        with:
          name: shard-${{ matrix.shard }}
          path: parts
          retention-days: 7

  merge:
    needs: shard
    # After a failed shard, `merge` names the part that is missing.
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v7
      - run: npm install --global deno@2.9.6
      - uses: actions/download-artifact@v8
        with:
          pattern: shard-*
          path: parts
      - run: deno task tetwave merge parts --out cpu --junit cpu/junit.xml --summary cpu/summary.md
      - if: ${{ !cancelled() }}
        run: cat cpu/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        run: deno task tetwave compare cpu --all
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: report-cpu
          path: cpu

  gpu-software-adapter:
    runs-on: ubuntu-24.04
    # Debian's Vulkan driver, as in .ci/run.
    container: node:24-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - run: bash .ci/install
      - run: npm install --global deno@2.9.6
      - run: deno task verify --backend gpu --precision f64 --levels 1-3 --out gpu --junit gpu/junit.xml --summary gpu/summary.md
      - if: ${{ !cancelled() }}
        run: cat gpu/summary.md >> "$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        run: deno task tetwave compare gpu --all --levels 1-3
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: report-gpu
          path: gpu

  platform:
    strategy:
      fail-fast: false
      matrix:
        runner: [macos-15, windows-2025, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - run: npm install --global deno@2.9.6
      - run: deno task reproduce --out reproduced
      - if: ${{ !cancelled() }}
        run: deno task tetwave compare reproduced
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: report-${{ matrix.runner }}
          path: reproduced

  all-tests:
    runs-on: ubuntu-24.04
    container: node:24-bookworm
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v7
      - run: bash .ci/install
      - run: npm install --global deno@2.9.6
      - run: deno task test
        env:
          TETWAVE_NIGHTLY: "1"
          TETWAVE_REQUIRE_GPU: "1"
