# Made by "npm run generate" from the tables in src/settings/. Edit those.
name: DVC Swarm Deploy
description: Release Git code and DVC data to Docker Swarm as one traceable pair
branding:
  icon: git-commit
  color: blue
inputs:
  command:
    description: One of `release`, `plan`, `pull`, `build`, `deploy`, `rollback`,
      `status`, `verify`, `lineage`.
    default: release
  working-directory:
    description: The folder that every other path is relative to.
    default: .
  targets:
    description: 'The data to release: output paths, pointer files, folders, stage
      names or artifact names. Default: the artifacts of `type: model`, or else
      everything. One a line.'
  dvc-remote:
    description: "The DVC remote to download from. Default: the project's default remote."
  dvc-config:
    description: The text of a DVC config, with credentials, laid over the project's own.
  dvc-version:
    description: 'The version of dvc to download with. Default: any dvc 3 on the
      `PATH`, or else 3.67.1, which is installed privately.'
  cache:
    description: "Whether to keep the data in GitHub's cache: `auto`, `true` or
      `false`. `auto` does in private repositories only, because a fork's pull
      request can read the cache."
    default: auto
  cache-dir:
    description: "A folder that keeps DVC objects between runs, which may share it.
      Default: the project's own DVC cache."
  image:
    description: The repository to push to, like `registry.example.com/model-api`.
      For a command that does not build, one image in it, with its tag or
      digest.
  context:
    description: The build context.
    default: .
  dockerfile:
    description: 'The Dockerfile. Default: `Dockerfile` in the build context.'
  build-target:
    description: 'The stage of the Dockerfile to build. Default: the last one.'
  platforms:
    description: "The platforms to build for, like `linux/arm64`. Default: the
      builder's own, or all that `from-image` has. One a line."
  build-args:
    description: 'Build arguments, as `NAME=value`. They can show in the image: give
      no secret. One a line.'
  build-secrets:
    description: Secrets for `RUN --mount=type=secret`, as `id=value`. Put an item
      of several lines in double quotes. One a line.
  cache-from:
    description: Build caches to read, as for `docker buildx build --cache-from`.
      One a line.
  cache-to:
    description: Build caches to write, as for `docker buildx build --cache-to`. One a line.
  builder:
    description: 'The buildx builder. Default: the current one.'
  tags:
    description: Tags to set besides the release's own, like `latest`. One a line.
  labels:
    description: Labels to set besides the release's own, as `name=value`. One a line.
  from-image:
    description: An image to add the data and the identity to, in place of a build.
      It needs no Docker engine.
  data-mode:
    description: 'How the data gets into the image: `context` (the Dockerfile copies
      it), `layer` (as layers of its own, which a code change does not move) or
      `none` (the Dockerfile runs `dvc pull`). Default: `context`, or with
      `from-image`, `layer`.'
  data-dir:
    description: "The folder in the image that stands for `working-directory`: where
      data is put, or first looked for. Default: the image's `WORKDIR`."
  push:
    description: 'Whether to push the image. Default: `true`, except on a pull
      request or in a merge queue.'
  registry-username:
    description: 'The user at the registry. Default: the login that Docker already has.'
  registry-password:
    description: That user's password or token. The Swarm keeps it, to pull the image.
  insecure-registry:
    description: Whether the registry may use plain HTTP or a certificate that
      cannot be verified. Docker engines need it in their `insecure-registries`
      too.
    default: 'false'
  host:
    description: A manager of the Swarm, as `ssh://user@host:port`,
      `tcp://host:port` or `unix:///path`. Several are tried in order. One a
      line.
  ssh-key:
    description: 'The private key to log in with, as it is or in base64. Default:
      the SSH agent and the usual key files.'
  ssh-passphrase:
    description: The passphrase of `ssh-key`, if it has one.
  ssh-known-hosts:
    description: 'The host key of each manager and jump host: the lines that
      `ssh-keyscan` prints, or `SHA256:` fingerprints. Without it, the command
      line uses your own SSH config and known hosts. One a line.'
  ssh-jump:
    description: A jump host that leads to the managers, as `ssh://user@host:port`.
      Several make a chain. One a line.
  pull-username:
    description: 'The user that the nodes pull the image as. Default: the login that
      pushes it.'
  pull-password:
    description: That user's password or token. The Swarm keeps it, so it must
      outlive the job.
  service:
    description: The Swarm service, which must exist. Without it or `stack`,
      `release` deploys nothing.
  stack:
    description: The stack, in place of `service`. It is created if it does not exist.
  stack-file:
    description: The stack's Compose file. It sees `IMAGE`, `GIT_COMMIT` and
      `DVC_DATA_HASH`.
  deploy:
    description: 'Whether to deploy: `auto`, `true` or `false`. `auto` deploys a
      push, dispatch or schedule on the default branch, and on the command line
      a clean tree.'
    default: auto
  timeout:
    description: How long a rollout may make no progress. Restoring gets as long
      again, and at least 90s.
    default: 10m
  stable-for:
    description: How long every replica must stay up before the release counts as live.
    default: 15s
  smoke-url:
    description: An address that must answer with 2xx, as seen from the manager. A
      `gitCommit` or `dvcDataHash` in its JSON must be the release's.
  smoke-command:
    description: Shell text that must succeed, run here with `IMAGE`, `GIT_COMMIT`
      and `DVC_DATA_HASH`.
  rollback:
    description: Whether to restore the previous release when this one fails.
    default: 'true'
  to:
    description: 'The release to return to: a commit, a data hash or a tag. Default:
      the last good one.'
  environment:
    description: 'Records the rollout as a GitHub Deployment to this environment. It
      needs `deployments: write`.'
  github-token:
    description: "The token to comment with, and to record deployments. Default in
      the action: the job's."
    default: ${{ github.token }}
  comment:
    description: 'Whether to comment on a pull request. It needs `pull-requests: write`.'
    default: 'true'
  base:
    description: "The branch, tag or commit to compare with. Default: a pull
      request's base, what a deploy replaces, or else the default branch, and on
      that the commit's parent."
  gates:
    description: What the metrics must meet, like `roc_auc >= 0.9`, `roc_auc change
      >= -0.01` or `eval/metrics.json:loss change <= 5%`. A gate that fails
      stops the release. One a line.
outputs:
  commit:
    description: The commit that was built, or rolled out.
  data-hash:
    description: The output's own hash, or for several the first 32 digits of `data-digest`.
  data-digest:
    description: The SHA-256 of the hashes and paths of the data, as `sha256:…`.
  image:
    description: The pushed image, as `repository@sha256:…`. Empty if it was not pushed.
  tag:
    description: "The image's tag: `<commit>-<data-hash>`, with `-dirty` if tracked
      files were changed."
  digest:
    description: The image's digest, as `sha256:…`. Empty if it was not pushed.
  cache-hit:
    description: '`true` when no data had to come from the DVC remote.'
  result:
    description: '`deployed`, `unchanged`, `skipped` or `superseded`; after a
      failure, `rolled-back` or `failed`.'
  previous-image:
    description: What the service ran before.
  lineage:
    description: The commit and each output with its hash, as JSON.
  changes:
    description: The metrics, params and data that differ from the base, as JSON.
  status:
    description: 'From `status`: what each replica runs, and the recent releases, as JSON.'
  report:
    description: The report, as Markdown.
  comment-url:
    description: Where the report was posted.
runs:
  using: node24
  main: dist/action/index.js
  post: dist/post/index.js
