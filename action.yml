# Made by "npm run generate" from the tables in src/settings/. Edit those.
name: DVC Swarm Deploy
description: Release Git code and DVC data to Docker Swarm as one traceable pair
inputs:
  command:
    description: One of `release`, `pull`, `build`, `deploy`, `rollback`, `status`,
      `lineage`.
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
    description: The repository to push to, without a tag, like
      `registry.example.com/model-api`.
  context:
    description: The build context.
    default: .
  dockerfile:
    description: 'The Dockerfile. Default: `Dockerfile` in the build context.'
  build-args:
    description: 'Build arguments, as `NAME=value`. They can show in the image: give
      no secret. One a line.'
  push:
    description: 'Whether to push the image. Default: `true`, except on a pull
      request or in a merge queue.'
  registry-username:
    description: 'The user at the registry. Default: the login that Docker already has.'
  registry-password:
    description: That user's password or token. The Swarm keeps it, to pull the image.
  host:
    description: A manager of the Swarm, as `ssh://user@host`, with a `:port` if it
      is not 22.
  ssh-key:
    description: 'The private key to log in with. Default: the SSH agent and the
      usual key files.'
  ssh-known-hosts:
    description: The manager's host key, as the lines that `ssh-keyscan` prints. One a line.
  service:
    description: The Swarm service, which must exist. Without it, `release` deploys nothing.
  deploy:
    description: 'Whether to deploy: `auto`, `true` or `false`. `auto` deploys a
      push, dispatch or schedule on the default branch, and on the command line
      a clean tree.'
    default: auto
  timeout:
    description: How long a rollout may make no progress. Restoring gets as long again.
    default: 10m
  stable-for:
    description: How long every replica must stay up before the release counts as live.
    default: 15s
  rollback:
    description: Whether to restore the previous release when this one fails.
    default: 'true'
  github-token:
    description: "The token to comment with. It needs `pull-requests: write`.
      Default: the job's."
    default: ${{ github.token }}
  comment:
    description: Whether to comment on a pull request.
    default: 'true'
outputs:
  commit:
    description: The commit that was built.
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
    description: '`deployed`, `unchanged` or `skipped`; after a failure,
      `rolled-back` or `failed`.'
  previous-image:
    description: What the service ran before.
  lineage:
    description: The commit and each output with its hash, as JSON.
  status:
    description: 'From `status`: what the service and each replica run, as JSON.'
  report:
    description: The report, as Markdown.
  comment-url:
    description: Where the report was posted.
runs:
  using: node24
  main: dist/action/index.js
  post: dist/post/index.js
