name: CI

on:
  pull_request:
  push:
    branches: [main]
  workflow_call:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # The lab is made of Debian 12's packages, and runs Docker engines of its own.
    container:
      image: node:20-bookworm
      options: --privileged --cgroupns=host
    steps:
      - uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          persist-credentials: false
      # In a container, the checkout belongs to another user than the one who runs the steps.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
