# Made by "npm run generate" from scripts/tekton/ and src/settings/. Edit those.
apiVersion: tekton.dev/v1
kind: Pipeline
metadata:
  name: model-serving-report
  labels:
    app.kubernetes.io/part-of: dvc-swarm-deploy
spec:
  description: Checks a pull request and comments on it. The report is also in .dvc-swarm-deploy.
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
    - name: workingDirectory
      description: The folder that every other path is relative to.
      default: '.'
    - name: dvcRemote
      description: "The DVC remote to download from. Default: the project's default remote."
      default: ''
    - name: serviceName
      description: What the report is about.
      default: ''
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
    - name: pullRequest
      description:
        The number of the pull request that is checked out. By default, such a run neither
        pushes nor deploys.
      default: ''
  workspaces:
    - name: shared-workspace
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
      value: $(tasks.plan.results.commit)
    - name: data-hash
      description: The output's own hash, or for several the first 32 digits of `data-digest`.
      value: $(tasks.plan.results.data-hash)
    - name: comment-url
      description: Where the report was posted.
      value: $(tasks.plan.results.comment-url)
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
          value: 'false'
      workspaces:
        - name: source
          workspace: shared-workspace
        - name: secrets
          workspace: secrets
        - name: git-credentials
          workspace: git-credentials
    - name: plan
      runAfter:
        - git-clone-dvc
      taskRef:
        name: dvc-swarm-deploy
      params:
        - name: command
          value: plan
        - name: working-directory
          value: repo/$(params.workingDirectory)
        - name: dvc-remote
          value: $(params.dvcRemote)
        - name: base
          value: $(params.base)
        - name: gates
          value: $(params.gates)
        - name: repository
          value: $(params.repository)
        - name: pull-request
          value: $(params.pullRequest)
        - name: targets
          value: $(params.dvcFilePath)
        - name: service
          value: $(params.serviceName)
      workspaces:
        - name: source
          workspace: shared-workspace
        - name: secrets
          workspace: secrets
        - name: git-credentials
          workspace: git-credentials
