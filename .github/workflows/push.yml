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
    container: node:20-bookworm
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      # The package trials clone the checkout, which the container's user does not own.
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run

  real-std:
    runs-on: ubuntu-24.04
    container: node:20-bookworm
    timeout-minutes: 30
    env:
      TETWAVE_REQUIRE_GPU: "1"
      TETWAVE_REQUIRE_BROWSER: "1"
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/install
      - run: npm install --global deno@2.9.6
      - run: deno task test --config deno.jsr.json
