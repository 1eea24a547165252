# Made by "npm run generate" from scripts/tekton/ and src/settings/. Edit those.
apiVersion: tekton.dev/v1
kind: Task
metadata:
  name: dvc-swarm-deploy
  labels:
    app.kubernetes.io/part-of: dvc-swarm-deploy
spec:
  description: Runs one command of dvc-swarm-deploy.
  params:
    - name: command
      description: One of release, plan, pull, build, deploy, rollback, status, verify, lineage.
      default: release
    - name: working-directory
      description: The folder that every other path is relative to.
      default: '.'
    - name: targets
      description:
        'The data to release: output paths, pointer files, folders, stage names or artifact
        names. Default: the artifacts of `type: model`, or else everything. One a line.'
      default: ''
    - name: dvc-remote
      description: "The DVC remote to download from. Default: the project's default remote."
      default: ''
    - name: dvc-version
      description:
        'The version of dvc to download with. Default: any dvc 3 on the `PATH`, or else 3.67.1,
        which is installed privately.'
      default: ''
    - name: cache-dir
      description: "A folder that keeps DVC objects between runs, which may share it. Default: the
        project's own DVC cache."
      default: ''
    - name: image
      description:
        The repository to push to, like `registry.example.com/model-api`. For a command that
        does not build, one image in it, with its tag or digest.
      default: ''
    - name: context
      description: The build context.
      default: '.'
    - name: dockerfile
      description: 'The Dockerfile. Default: `Dockerfile` in the build context.'
      default: ''
    - name: build-target
      description: 'The stage of the Dockerfile to build. Default: the last one.'
      default: ''
    - name: platforms
      description:
        "The platforms to build for, like `linux/arm64`. Default: the builder's own, or all
        that `from-image` has. One a line."
      default: ''
    - name: build-args
      description: 'Build arguments, as `NAME=value`. They can show in the image: give no secret. One a line.'
      default: ''
    - name: cache-from
      description: Build caches to read, as for `docker buildx build --cache-from`. One a line.
      default: ''
    - name: cache-to
      description: Build caches to write, as for `docker buildx build --cache-to`. One a line.
      default: ''
    - name: builder
      description: 'The buildx builder. Default: the current one.'
      default: ''
    - name: tags
      description: Tags to set besides the release's own, like `latest`. One a line.
      default: ''
    - name: labels
      description: Labels to set besides the release's own, as `name=value`. One a line.
      default: ''
    - name: from-image
      description: An image to add the data and the identity to, in place of a build. It needs no Docker engine.
      default: ''
    - name: data-mode
      description:
        'How the data gets into the image: `context` (the Dockerfile copies it), `layer` (as
        layers of its own, which a code change does not move) or `none` (the Dockerfile runs `dvc
        pull`). Default: `context`, or with `from-image`, `layer`.'
      default: ''
    - name: data-dir
      description:
        "The folder in the image that stands for `working-directory`: where data is put, or
        first looked for. Default: the image's `WORKDIR`."
      default: ''
    - name: push
      description: 'Whether to push the image. Default: `true`, except on a pull request or in a merge queue.'
      default: ''
    - name: registry-username
      description: 'The user at the registry. Default: the login that Docker already has.'
      default: ''
    - name: insecure-registry
      description: Whether the registry may use plain HTTP or a certificate that cannot be verified.
        Docker engines need it in their `insecure-registries` too.
      default: 'false'
    - name: host
      description:
        A manager of the Swarm, as `ssh://user@host:port`, `tcp://host:port` or `unix:///path`.
        Several are tried in order. One a line.
      default: ''
    - name: ssh-known-hosts
      description:
        'The host key of each manager and jump host: the lines that `ssh-keyscan` prints, or
        `SHA256:` fingerprints. Without it, the command line uses your own SSH config and known
        hosts. One a line.'
      default: ''
    - name: ssh-jump
      description: A jump host that leads to the managers, as `ssh://user@host:port`. Several make a
        chain. One a line.
      default: ''
    - name: pull-username
      description: 'The user that the nodes pull the image as. Default: the login that pushes it.'
      default: ''
    - name: service
      description: The Swarm service, which must exist. Without it or `stack`, `release` deploys nothing.
      default: ''
    - name: stack
      description: The stack, in place of `service`. It is created if it does not exist.
      default: ''
    - name: stack-file
      description: The stack's Compose file. It sees `IMAGE`, `GIT_COMMIT` and `DVC_DATA_HASH`.
      default: ''
    - name: deploy
      description: 'Whether to deploy: `auto`, `true` or `false`. `auto` deploys a push, dispatch or
        schedule on the default branch, and on the command line a clean tree.'
      default: auto
    - name: timeout
      description: How long a rollout may make no progress. Restoring gets as long again, and at least 90s.
      default: 10m
    - name: stable-for
      description: How long every replica must stay up before the release counts as live.
      default: 15s
    - name: smoke-url
      description: An address that must answer with 2xx, as seen from the manager. A `gitCommit` or
        `dvcDataHash` in its JSON must be the release's.
      default: ''
    - name: smoke-command
      description: Shell text that must succeed, run here with `IMAGE`, `GIT_COMMIT` and `DVC_DATA_HASH`.
      default: ''
    - name: rollback
      description: Whether to restore the previous release when this one fails.
      default: 'true'
    - name: to
      description: 'The release to return to: a commit, a data hash or a tag. Default: the last good one.'
      default: ''
    - name: comment
      description: 'Whether to comment on a pull request. It needs `pull-requests: write`.'
      default: 'true'
    - name: base
      description:
        "The branch, tag or commit to compare with. Default: a pull request's base, what a
        deploy replaces, or else the default branch, and on that the commit's parent."
      default: ''
    - name: gates
      description: What the metrics must meet, like `roc_auc >= 0.9`, `roc_auc change >= -0.01` or
        `eval/metrics.json:loss change <= 5%`. A gate that fails stops the release. One a line.
      default: ''
    - name: repository
      description: The GitHub repository to comment in, as `owner/name`.
      default: ''
    - name: pull-request
      description:
        The number of the pull request that is checked out. By default, such a run neither
        pushes nor deploys.
      default: ''
  workspaces:
    - name: source
      description: The checkout, and the files that the step leaves in .dvc-swarm-deploy.
      optional: true
    - name: secrets
      description: A file for each secret setting, named after it. ca.pem, cert.pem and key.pem for TCP.
      optional: true
    - name: dockerconfig
      description: Docker's config.json, with the registry's login.
      optional: true
    - name: git-credentials
      description: .git-credentials for HTTPS, or ssh-privatekey and known_hosts for SSH.
      optional: true
  results:
    - name: commit
      description: The commit that was built, or rolled out.
    - name: data-hash
      description: The output's own hash, or for several the first 32 digits of `data-digest`.
    - name: data-digest
      description: The SHA-256 of the hashes and paths of the data, as `sha256:…`.
    - name: image
      description: The pushed image, as `repository@sha256:…`. Empty if it was not pushed.
    - name: tag
      description: "The image's tag: `<commit>-<data-hash>`, with `-dirty` if tracked files were changed."
    - name: digest
      description: The image's digest, as `sha256:…`. Empty if it was not pushed.
    - name: cache-hit
      description: '`true` when no data had to come from the DVC remote.'
    - name: result
      description:
        '`deployed`, `unchanged`, `skipped` or `superseded`; after a failure, `rolled-back` or
        `failed`.'
    - name: previous-image
      description: What the service ran before.
    - name: comment-url
      description: Where the report was posted.
    - name: IMAGE_URL
      description: The image's repository. Empty unless this run made the image.
    - name: IMAGE_DIGEST
      description: The image's digest. Empty unless this run made the image.
    - name: CHAINS-GIT_URL
      description: The Git repository.
    - name: CHAINS-GIT_COMMIT
      description: The commit.
    - name: data-ARTIFACT_INPUTS
      description: 'The data: `dvc:<data-hash>`, and the data digest.'
      type: object
      properties:
        uri:
          type: string
        digest:
          type: string
  steps:
    - name: run
      image: dvc-swarm-deploy
      command:
        - dvc-swarm-deploy-step
      args:
        - run
        - commit=$(results.commit.path)
        - data-hash=$(results.data-hash.path)
        - data-digest=$(results.data-digest.path)
        - image=$(results.image.path)
        - tag=$(results.tag.path)
        - digest=$(results.digest.path)
        - cache-hit=$(results.cache-hit.path)
        - result=$(results.result.path)
        - previous-image=$(results.previous-image.path)
        - comment-url=$(results.comment-url.path)
        - IMAGE_URL=$(results.IMAGE_URL.path)
        - IMAGE_DIGEST=$(results.IMAGE_DIGEST.path)
        - CHAINS-GIT_URL=$(results.CHAINS-GIT_URL.path)
        - CHAINS-GIT_COMMIT=$(results.CHAINS-GIT_COMMIT.path)
        - data-ARTIFACT_INPUTS=$(results.data-ARTIFACT_INPUTS.path)
      env:
        - name: DVC_SWARM_SOURCE_WORKSPACE
          value: $(workspaces.source.path)
        - name: DVC_SWARM_SECRETS_WORKSPACE
          value: $(workspaces.secrets.path)
        - name: DVC_SWARM_DOCKERCONFIG_WORKSPACE
          value: $(workspaces.dockerconfig.path)
        - name: DVC_SWARM_GIT_CREDENTIALS_WORKSPACE
          value: $(workspaces.git-credentials.path)
        - name: DVC_SWARM_COMMAND
          value: $(params.command)
        - name: DVC_SWARM_TASK_RUN
          value: $(context.taskRun.name)
        - name: DVC_SWARM_WORKING_DIRECTORY
          value: $(params.working-directory)
        - name: DVC_SWARM_TARGETS
          value: $(params.targets)
        - name: DVC_SWARM_DVC_REMOTE
          value: $(params.dvc-remote)
        - name: DVC_SWARM_DVC_VERSION
          value: $(params.dvc-version)
        - name: DVC_SWARM_CACHE_DIR
          value: $(params.cache-dir)
        - name: DVC_SWARM_IMAGE
          value: $(params.image)
        - name: DVC_SWARM_CONTEXT
          value: $(params.context)
        - name: DVC_SWARM_DOCKERFILE
          value: $(params.dockerfile)
        - name: DVC_SWARM_BUILD_TARGET
          value: $(params.build-target)
        - name: DVC_SWARM_PLATFORMS
          value: $(params.platforms)
        - name: DVC_SWARM_BUILD_ARGS
          value: $(params.build-args)
        - name: DVC_SWARM_CACHE_FROM
          value: $(params.cache-from)
        - name: DVC_SWARM_CACHE_TO
          value: $(params.cache-to)
        - name: DVC_SWARM_BUILDER
          value: $(params.builder)
        - name: DVC_SWARM_TAGS
          value: $(params.tags)
        - name: DVC_SWARM_LABELS
          value: $(params.labels)
        - name: DVC_SWARM_FROM_IMAGE
          value: $(params.from-image)
        - name: DVC_SWARM_DATA_MODE
          value: $(params.data-mode)
        - name: DVC_SWARM_DATA_DIR
          value: $(params.data-dir)
        - name: DVC_SWARM_PUSH
          value: $(params.push)
        - name: DVC_SWARM_REGISTRY_USERNAME
          value: $(params.registry-username)
        - name: DVC_SWARM_INSECURE_REGISTRY
          value: $(params.insecure-registry)
        - name: DVC_SWARM_HOST
          value: $(params.host)
        - name: DVC_SWARM_SSH_KNOWN_HOSTS
          value: $(params.ssh-known-hosts)
        - name: DVC_SWARM_SSH_JUMP
          value: $(params.ssh-jump)
        - name: DVC_SWARM_PULL_USERNAME
          value: $(params.pull-username)
        - name: DVC_SWARM_SERVICE
          value: $(params.service)
        - name: DVC_SWARM_STACK
          value: $(params.stack)
        - name: DVC_SWARM_STACK_FILE
          value: $(params.stack-file)
        - name: DVC_SWARM_DEPLOY
          value: $(params.deploy)
        - name: DVC_SWARM_TIMEOUT
          value: $(params.timeout)
        - name: DVC_SWARM_STABLE_FOR
          value: $(params.stable-for)
        - name: DVC_SWARM_SMOKE_URL
          value: $(params.smoke-url)
        - name: DVC_SWARM_SMOKE_COMMAND
          value: $(params.smoke-command)
        - name: DVC_SWARM_ROLLBACK
          value: $(params.rollback)
        - name: DVC_SWARM_TO
          value: $(params.to)
        - name: DVC_SWARM_COMMENT
          value: $(params.comment)
        - name: DVC_SWARM_BASE
          value: $(params.base)
        - name: DVC_SWARM_GATES
          value: $(params.gates)
        - name: DVC_SWARM_REPOSITORY
          value: $(params.repository)
        - name: DVC_SWARM_PULL_REQUEST
          value: $(params.pull-request)
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        allowPrivilegeEscalation: false
        capabilities:
          drop:
            - ALL
        seccompProfile:
          type: RuntimeDefault
