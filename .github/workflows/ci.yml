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
      - name: Get Tekton's schemas
        uses: actions/checkout@08c6903cd8c0fde910a37f88322edcfb5dd907a8 # v5.0.0
        with:
          repository: tektoncd/pipeline
          ref: 3ee1745ae5b2d9175b11917d7c1935eaad44910c
          sparse-checkout: config/300-crds
          path: .lab/tekton
          persist-credentials: false
      - run: .ci/run
        env:
          TEKTON_CRDS: .lab/tekton/config/300-crds
