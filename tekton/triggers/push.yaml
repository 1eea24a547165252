apiVersion: triggers.tekton.dev/v1beta1
kind: TriggerBinding
metadata:
  name: model-serving-push
spec:
  params:
    - name: revision
      value: $(body.after)
---
apiVersion: triggers.tekton.dev/v1beta1
kind: TriggerTemplate
metadata:
  name: model-serving-push
spec:
  params:
    - name: repoUrl
    - name: revision
    - name: dvcFilePath
    - name: imageUrl
    - name: serviceName
    - name: swarmHost
  resourcetemplates:
    - apiVersion: tekton.dev/v1
      kind: PipelineRun
      metadata:
        generateName: model-serving-release-
        annotations:
          # Otherwise the volume stays for as long as the PipelineRun does.
          tekton.dev/auto-cleanup-pvc: 'true'
      spec:
        pipelineRef:
          name: model-serving-pipeline
        params:
          - name: repoUrl
            value: $(tt.params.repoUrl)
          - name: revision
            value: $(tt.params.revision)
          - name: dvcFilePath
            value: $(tt.params.dvcFilePath)
          - name: imageUrl
            value: $(tt.params.imageUrl)
          - name: serviceName
            value: $(tt.params.serviceName)
          - name: swarmHost
            value: $(tt.params.swarmHost)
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
                    storage: 10Gi
          - name: git-credentials
            secret:
              secretName: model-serving-git
          - name: secrets
            secret:
              secretName: model-serving-release
          - name: dockerconfig
            secret:
              secretName: model-serving-registry
              items:
                - key: .dockerconfigjson
                  path: config.json
