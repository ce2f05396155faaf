name: Push

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    # .ci/install takes Chromium and the Vulkan driver from Debian.
    container: node:24-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
      # The package trials clone the checkout, which the container's user does not own.
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  real-std:
    runs-on: ubuntu-24.04
    container: node:24-bookworm
    timeout-minutes: 30
    env:
      TETWAVE_REQUIRE_GPU: "1"
      TETWAVE_REQUIRE_BROWSER: "1"
    steps:
      - uses: actions/checkout@v7
      - run: bash .ci/install
      - run: npm install --global deno@2.9.6
      - run: deno run --allow-read --allow-write=deno.json scripts/use_real_std.ts
      - run: deno install
      - run: deno task test
