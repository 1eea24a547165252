apiVersion: triggers.tekton.dev/v1beta1
kind: TriggerBinding
metadata:
  name: model-serving-pull-request
spec:
  params:
    - name: revision
      value: $(body.pull_request.head.sha)
    - name: base
      value: $(body.pull_request.base.sha)
    - name: repository
      value: $(body.repository.full_name)
    - name: pullRequest
      value: $(body.number)
---
apiVersion: triggers.tekton.dev/v1beta1
kind: TriggerTemplate
metadata:
  name: model-serving-pull-request
spec:
  params:
    - name: repoUrl
    - name: revision
    - name: dvcFilePath
    - name: serviceName
    - name: base
    - name: repository
    - name: pullRequest
  resourcetemplates:
    - apiVersion: tekton.dev/v1
      kind: PipelineRun
      metadata:
        generateName: model-serving-report-
        annotations:
          # Otherwise the volume stays for as long as the PipelineRun does.
          tekton.dev/auto-cleanup-pvc: 'true'
      spec:
        pipelineRef:
          name: model-serving-report
        params:
          - name: repoUrl
            value: $(tt.params.repoUrl)
          - name: revision
            value: $(tt.params.revision)
          - name: dvcFilePath
            value: $(tt.params.dvcFilePath)
          - name: serviceName
            value: $(tt.params.serviceName)
          - name: base
            value: $(tt.params.base)
          - name: repository
            value: $(tt.params.repository)
          - name: pullRequest
            value: $(tt.params.pullRequest)
        taskRunTemplate:
          podTemplate:
            automountServiceAccountToken: false
            securityContext:
              fsGroup: 65532
              fsGroupChangePolicy: OnRootMismatch
        workspaces:
          - name: shared-workspace
            volumeClaimTemplate:
              spec:
                accessModes: [ReadWriteOnce]
                resources:
                  requests:
                    storage: 1Gi
          - name: git-credentials
            secret:
              secretName: model-serving-git
          # Not the release's: unmerged code gets nothing that opens the registry or the Swarm.
          - name: secrets
            secret:
              secretName: model-serving-report
