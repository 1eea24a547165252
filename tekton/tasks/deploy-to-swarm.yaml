# Made by "npm run generate" from scripts/tekton/ and src/settings/. Edit those.
apiVersion: tekton.dev/v1
kind: Task
metadata:
  name: deploy-to-swarm
  labels:
    app.kubernetes.io/part-of: dvc-swarm-deploy
spec:
  description:
    Rolls the image out, and restores the last release if it fails. Given the checkout, it
    leaves a service that runs a newer commit as it is.
  params:
    - name: serviceName
      description: The Swarm service, which must exist.
    - name: newImage
      description: The image, with its digest or tag.
    - name: swarmHost
      description: A manager, as `ssh://user@host:port` or `tcp://host:port`. One a line.
    - name: workingDirectory
      description: The folder that every other path is relative to.
      default: '.'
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
    - name: result
      description:
        '`deployed`, `unchanged`, `skipped` or `superseded`; after a failure, `rolled-back` or
        `failed`.'
    - name: previous-image
      description: What the service ran before.
  steps:
    - name: roll-out
      image: dvc-swarm-deploy
      command:
        - dvc-swarm-deploy-step
      args:
        - roll-out
        - result=$(results.result.path)
        - previous-image=$(results.previous-image.path)
      env:
        - name: DVC_SWARM_SOURCE_WORKSPACE
          value: $(workspaces.source.path)
        - name: DVC_SWARM_SECRETS_WORKSPACE
          value: $(workspaces.secrets.path)
        - name: DVC_SWARM_DOCKERCONFIG_WORKSPACE
          value: $(workspaces.dockerconfig.path)
        - name: DVC_SWARM_GIT_CREDENTIALS_WORKSPACE
          value: $(workspaces.git-credentials.path)
        - name: DVC_SWARM_TASK_RUN
          value: $(context.taskRun.name)
        - name: DVC_SWARM_WORKING_DIRECTORY
          value: repo/$(params.workingDirectory)
        - name: DVC_SWARM_INSECURE_REGISTRY
          value: $(params.insecureRegistry)
        - name: DVC_SWARM_SSH_JUMP
          value: $(params.sshJump)
        - name: DVC_SWARM_TIMEOUT
          value: $(params.timeout)
        - name: DVC_SWARM_STABLE_FOR
          value: $(params.stableFor)
        - name: DVC_SWARM_SMOKE_URL
          value: $(params.smokeUrl)
        - name: DVC_SWARM_SMOKE_COMMAND
          value: $(params.smokeCommand)
        - name: DVC_SWARM_ROLLBACK
          value: $(params.rollback)
        - name: DVC_SWARM_SERVICE
          value: $(params.serviceName)
        - name: DVC_SWARM_IMAGE
          value: $(params.newImage)
        - name: DVC_SWARM_HOST
          value: $(params.swarmHost)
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
