# Made by "npm run generate" from scripts/tekton/ and src/settings/. Edit those.
apiVersion: tekton.dev/v1
kind: Task
metadata:
  name: kaniko-build-dvc
  labels:
    app.kubernetes.io/part-of: dvc-swarm-deploy
spec:
  description: Builds what git-clone-dvc left, without a Docker daemon, finds the data in the image,
    and tags and labels it as the release.
  params:
    - name: imageUrl
      description: The repository to push to, without a tag.
    - name: gitCommit
      description: The commit that the workspace must hold.
    - name: dvcDataHash
      description: The data hash that the workspace must hold.
    - name: workingDirectory
      description: The folder that every other path is relative to.
      default: '.'
    - name: context
      description: The build context.
      default: '.'
    - name: dockerfile
      description: 'The Dockerfile. Default: `Dockerfile` in the build context.'
      default: ''
    - name: buildTarget
      description: 'The stage of the Dockerfile to build. Default: the last one.'
      default: ''
    - name: buildArgs
      description: 'Build arguments, as `NAME=value`. They can show in the image: give no secret. One a line.'
      default: ''
    - name: tags
      description: Tags to set besides the release's own, like `latest`. One a line.
      default: ''
    - name: labels
      description: Labels to set besides the release's own, as `name=value`. One a line.
      default: ''
    - name: dataDir
      description:
        "The folder in the image that stands for `working-directory`: where data is put, or
        first looked for. Default: the image's `WORKDIR`."
      default: ''
    - name: insecureRegistry
      description: Whether the registry may use plain HTTP or a certificate that cannot be verified.
        Docker engines need it in their `insecure-registries` too.
      default: 'false'
  workspaces:
    - name: source
      description: The checkout, and the files that the step leaves in .dvc-swarm-deploy.
      optional: false
    - name: dockerconfig
      description: Docker's config.json, with the registry's login.
      optional: true
  results:
    - name: image
      description: The pushed image, as `repository@sha256:…`. Empty if it was not pushed.
    - name: tag
      description: "The image's tag: `<commit>-<data-hash>`, with `-dirty` if tracked files were changed."
    - name: digest
      description: The image's digest, as `sha256:…`. Empty if it was not pushed.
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
    - name: prepare
      results:
        - name: needed
          description: '`false` if the registry has the release already.'
        - name: arguments
          description: kaniko's further arguments.
          type: array
      image: dvc-swarm-deploy
      command:
        - dvc-swarm-deploy-step
      args:
        - prepare-build
        - needed=$(step.results.needed.path)
        - arguments=$(step.results.arguments.path)
      env:
        - name: DVC_SWARM_SOURCE_WORKSPACE
          value: $(workspaces.source.path)
        - name: DVC_SWARM_DOCKERCONFIG_WORKSPACE
          value: $(workspaces.dockerconfig.path)
        - name: DVC_SWARM_EXPECTED_COMMIT
          value: $(params.gitCommit)
        - name: DVC_SWARM_EXPECTED_DATA_HASH
          value: $(params.dvcDataHash)
        - name: DVC_SWARM_TASK_RUN
          value: $(context.taskRun.name)
        - name: DVC_SWARM_WORKING_DIRECTORY
          value: repo/$(params.workingDirectory)
        - name: DVC_SWARM_CONTEXT
          value: $(params.context)
        - name: DVC_SWARM_DOCKERFILE
          value: $(params.dockerfile)
        - name: DVC_SWARM_BUILD_TARGET
          value: $(params.buildTarget)
        - name: DVC_SWARM_BUILD_ARGS
          value: $(params.buildArgs)
        - name: DVC_SWARM_TAGS
          value: $(params.tags)
        - name: DVC_SWARM_LABELS
          value: $(params.labels)
        - name: DVC_SWARM_DATA_DIR
          value: $(params.dataDir)
        - name: DVC_SWARM_INSECURE_REGISTRY
          value: $(params.insecureRegistry)
        - name: DVC_SWARM_CACHE_DIR
          value: $(workspaces.source.path)/dvc-cache
        - name: DVC_SWARM_IMAGE
          value: $(params.imageUrl)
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
    - name: kaniko
      when:
        - input: $(steps.prepare.results.needed)
          operator: in
          values:
            - 'true'
      image: ghcr.io/osscontainertools/kaniko:v1.28.5@sha256:738807f0e31daf07743f89260a95956dcc6ee4f62553f4f6344c990cabab8675
      command:
        - /kaniko/executor
      args:
        - --dockerfile=$(workspaces.source.path)/.dvc-swarm-deploy/build/Dockerfile
        - --digest-file=$(workspaces.source.path)/.dvc-swarm-deploy/build/digest
        - --compressed-caching=false
        - --push-retry=3
        - --force
        - $(steps.prepare.results.arguments[*])
      env:
        - name: DOCKER_CONFIG
          value: $(workspaces.dockerconfig.path)
        - name: FF_KANIKO_COPY_AS_ROOT
          value: 'true'
        - name: FF_KANIKO_SCOPED_DOCKERIGNORE
          value: 'true'
      securityContext:
        runAsNonRoot: false
        runAsUser: 0
        allowPrivilegeEscalation: false
    - name: finish
      image: dvc-swarm-deploy
      command:
        - dvc-swarm-deploy-step
      args:
        - finish-build
        - image=$(results.image.path)
        - tag=$(results.tag.path)
        - digest=$(results.digest.path)
        - IMAGE_URL=$(results.IMAGE_URL.path)
        - IMAGE_DIGEST=$(results.IMAGE_DIGEST.path)
        - CHAINS-GIT_URL=$(results.CHAINS-GIT_URL.path)
        - CHAINS-GIT_COMMIT=$(results.CHAINS-GIT_COMMIT.path)
        - data-ARTIFACT_INPUTS=$(results.data-ARTIFACT_INPUTS.path)
      env:
        - name: DVC_SWARM_SOURCE_WORKSPACE
          value: $(workspaces.source.path)
        - name: DVC_SWARM_DOCKERCONFIG_WORKSPACE
          value: $(workspaces.dockerconfig.path)
        - name: DVC_SWARM_EXPECTED_COMMIT
          value: $(params.gitCommit)
        - name: DVC_SWARM_EXPECTED_DATA_HASH
          value: $(params.dvcDataHash)
        - name: DVC_SWARM_TASK_RUN
          value: $(context.taskRun.name)
        - name: DVC_SWARM_WORKING_DIRECTORY
          value: repo/$(params.workingDirectory)
        - name: DVC_SWARM_CONTEXT
          value: $(params.context)
        - name: DVC_SWARM_DOCKERFILE
          value: $(params.dockerfile)
        - name: DVC_SWARM_BUILD_TARGET
          value: $(params.buildTarget)
        - name: DVC_SWARM_BUILD_ARGS
          value: $(params.buildArgs)
        - name: DVC_SWARM_TAGS
          value: $(params.tags)
        - name: DVC_SWARM_LABELS
          value: $(params.labels)
        - name: DVC_SWARM_DATA_DIR
          value: $(params.dataDir)
        - name: DVC_SWARM_INSECURE_REGISTRY
          value: $(params.insecureRegistry)
        - name: DVC_SWARM_CACHE_DIR
          value: $(workspaces.source.path)/dvc-cache
        - name: DVC_SWARM_IMAGE
          value: $(params.imageUrl)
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
