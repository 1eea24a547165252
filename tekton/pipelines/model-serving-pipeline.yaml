# Made by "npm run generate" from scripts/tekton/ and src/settings/. Edit those.
apiVersion: tekton.dev/v1
kind: Pipeline
metadata:
  name: model-serving-pipeline
  labels:
    app.kubernetes.io/part-of: dvc-swarm-deploy
spec:
  description: Releases one commit and its data to a Swarm service.
  params:
    - name: repoUrl
      description: The Git repository, by HTTPS or SSH.
    - name: imageUrl
      description: The repository to push to, without a tag.
    - name: serviceName
      description: The Swarm service, which must exist.
    - name: swarmHost
      description: A manager, as `ssh://user@host:port` or `tcp://host:port`. One a line.
    - name: revision
      description: A branch, a tag or a whole commit id.
      default: HEAD
    - name: dvcFilePath
      description:
        'The data to release: output paths, pointer files, folders, stage names or artifact
        names. Default: the artifacts of `type: model`, or else everything. One a line.'
      default: ''
    - name: workingDirectory
      description: The folder that every other path is relative to.
      default: '.'
    - name: dvcRemote
      description: "The DVC remote to download from. Default: the project's default remote."
      default: ''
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
    - name: sshJump
      description: A jump host that leads to the managers, as `ssh://user@host:port`. Several make a
        chain. One a line.
      default: ''
    - name: timeout
      description: How long a rollout may make no progress. Restoring gets as long again, and at least 90s.
      default: 10m
    - name: stableFor
      description: How long every replica must stay up before the release counts as live.
      default: 15s
    - name: smokeUrl
      description: An address that must answer with 2xx, as seen from the manager. A `gitCommit` or
        `dvcDataHash` in its JSON must be the release's.
      default: ''
    - name: smokeCommand
      description: Shell text that must succeed, run here with `IMAGE`, `GIT_COMMIT` and `DVC_DATA_HASH`.
      default: ''
    - name: rollback
      description: Whether to restore the previous release when this one fails.
      default: 'true'
  workspaces:
    - name: shared-workspace
      description: The checkout, and the files that the step leaves in .dvc-swarm-deploy.
      optional: false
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
      value: $(tasks.git-clone-dvc.results.commit)
    - name: dvc-data-hash
      description: The output's own hash, or for several the first 32 digits of `data-digest`.
      value: $(tasks.git-clone-dvc.results.dvc-data-hash)
    - name: image
      description: The pushed image, as `repository@sha256:…`. Empty if it was not pushed.
      value: $(tasks.kaniko-build-dvc.results.image)
    - name: tag
      description: "The image's tag: `<commit>-<data-hash>`, with `-dirty` if tracked files were changed."
      value: $(tasks.kaniko-build-dvc.results.tag)
    - name: digest
      description: The image's digest, as `sha256:…`. Empty if it was not pushed.
      value: $(tasks.kaniko-build-dvc.results.digest)
    - name: IMAGE_URL
      description: The image's repository. Empty unless this run made the image.
      value: $(tasks.kaniko-build-dvc.results.IMAGE_URL)
    - name: IMAGE_DIGEST
      description: The image's digest. Empty unless this run made the image.
      value: $(tasks.kaniko-build-dvc.results.IMAGE_DIGEST)
    - name: CHAINS-GIT_URL
      description: The Git repository.
      value: $(tasks.kaniko-build-dvc.results.CHAINS-GIT_URL)
    - name: CHAINS-GIT_COMMIT
      description: The commit.
      value: $(tasks.kaniko-build-dvc.results.CHAINS-GIT_COMMIT)
    - name: data-ARTIFACT_INPUTS
      description: 'The data: `dvc:<data-hash>`, and the data digest.'
      type: object
      value: $(tasks.kaniko-build-dvc.results.data-ARTIFACT_INPUTS[*])
    - name: result
      description:
        '`deployed`, `unchanged`, `skipped` or `superseded`; after a failure, `rolled-back` or
        `failed`.'
      value: $(tasks.deploy-to-swarm.results.result)
    - name: previous-image
      description: What the service ran before.
      value: $(tasks.deploy-to-swarm.results.previous-image)
  tasks:
    - name: git-clone-dvc
      taskRef:
        name: git-clone-dvc
      params:
        - name: repoUrl
          value: $(params.repoUrl)
        - name: revision
          value: $(params.revision)
        - name: dvcFilePath
          value: $(params.dvcFilePath)
        - name: workingDirectory
          value: $(params.workingDirectory)
        - name: dvcRemote
          value: $(params.dvcRemote)
        - name: pullData
          value: 'true'
      workspaces:
        - name: source
          workspace: shared-workspace
        - name: secrets
          workspace: secrets
        - name: git-credentials
          workspace: git-credentials
    - name: kaniko-build-dvc
      taskRef:
        name: kaniko-build-dvc
      params:
        - name: imageUrl
          value: $(params.imageUrl)
        - name: workingDirectory
          value: $(params.workingDirectory)
        - name: context
          value: $(params.context)
        - name: dockerfile
          value: $(params.dockerfile)
        - name: buildTarget
          value: $(params.buildTarget)
        - name: buildArgs
          value: $(params.buildArgs)
        - name: tags
          value: $(params.tags)
        - name: labels
          value: $(params.labels)
        - name: dataDir
          value: $(params.dataDir)
        - name: insecureRegistry
          value: $(params.insecureRegistry)
        - name: gitCommit
          value: $(tasks.git-clone-dvc.results.commit)
        - name: dvcDataHash
          value: $(tasks.git-clone-dvc.results.dvc-data-hash)
      workspaces:
        - name: source
          workspace: shared-workspace
        - name: dockerconfig
          workspace: dockerconfig
    - name: deploy-to-swarm
      taskRef:
        name: deploy-to-swarm
      params:
        - name: serviceName
          value: $(params.serviceName)
        - name: swarmHost
          value: $(params.swarmHost)
        - name: workingDirectory
          value: $(params.workingDirectory)
        - name: insecureRegistry
          value: $(params.insecureRegistry)
        - name: sshJump
          value: $(params.sshJump)
        - name: timeout
          value: $(params.timeout)
        - name: stableFor
          value: $(params.stableFor)
        - name: smokeUrl
          value: $(params.smokeUrl)
        - name: smokeCommand
          value: $(params.smokeCommand)
        - name: rollback
          value: $(params.rollback)
        - name: newImage
          value: $(tasks.kaniko-build-dvc.results.image)
      workspaces:
        - name: source
          workspace: shared-workspace
        - name: secrets
          workspace: secrets
        - name: dockerconfig
          workspace: dockerconfig
        - name: git-credentials
          workspace: git-credentials
