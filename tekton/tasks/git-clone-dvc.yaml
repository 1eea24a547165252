# Made by "npm run generate" from scripts/tekton/ and src/settings/. Edit those.
apiVersion: tekton.dev/v1
kind: Task
metadata:
  name: git-clone-dvc
  labels:
    app.kubernetes.io/part-of: dvc-swarm-deploy
spec:
  description: Clones one commit into repo/, and pulls and verifies its data.
  params:
    - name: repoUrl
      description: The Git repository, by HTTPS or SSH.
    - name: revision
      description: A branch, a tag or a whole commit id.
      default: HEAD
    - name: dvcFilePath
      description:
        'The data to release: output paths, pointer files, folders, stage names or artifact
        names. Default: the artifacts of `type: model`, or else everything. One a line.'
      default: ''
    - name: pullData
      description: With `false` it only clones, and `dvc-data-hash` is empty.
      default: 'true'
    - name: workingDirectory
      description: The folder that every other path is relative to.
      default: '.'
    - name: dvcRemote
      description: "The DVC remote to download from. Default: the project's default remote."
      default: ''
  workspaces:
    - name: source
      description: The checkout, and the files that the step leaves in .dvc-swarm-deploy.
      optional: false
    - name: secrets
      description: A file for each secret setting, named after it. ca.pem, cert.pem and key.pem for TCP.
      optional: true
    - name: git-credentials
      description: .git-credentials for HTTPS, or ssh-privatekey and known_hosts for SSH.
      optional: true
  results:
    - name: commit
      description: The commit that was built, or rolled out.
    - name: dvc-data-hash
      description: The output's own hash, or for several the first 32 digits of `data-digest`.
  steps:
    - name: clone
      image: dvc-swarm-deploy
      command:
        - dvc-swarm-deploy-step
      args:
        - clone
        - commit=$(results.commit.path)
        - dvc-data-hash=$(results.dvc-data-hash.path)
      env:
        - name: DVC_SWARM_SOURCE_WORKSPACE
          value: $(workspaces.source.path)
        - name: DVC_SWARM_SECRETS_WORKSPACE
          value: $(workspaces.secrets.path)
        - name: DVC_SWARM_GIT_CREDENTIALS_WORKSPACE
          value: $(workspaces.git-credentials.path)
        - name: DVC_SWARM_REPO_URL
          value: $(params.repoUrl)
        - name: DVC_SWARM_REVISION
          value: $(params.revision)
        - name: DVC_SWARM_PULL_DATA
          value: $(params.pullData)
        - name: DVC_SWARM_TASK_RUN
          value: $(context.taskRun.name)
        - name: DVC_SWARM_WORKING_DIRECTORY
          value: repo/$(params.workingDirectory)
        - name: DVC_SWARM_DVC_REMOTE
          value: $(params.dvcRemote)
        - name: DVC_SWARM_CACHE_DIR
          value: $(workspaces.source.path)/dvc-cache
        - name: DVC_SWARM_TARGETS
          value: $(params.dvcFilePath)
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
