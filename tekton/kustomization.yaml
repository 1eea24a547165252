# Set the namespace and the image here, and your service in triggers/service.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: default
images:
  # Built from the Dockerfile beside this file.
  - name: dvc-swarm-deploy
    newName: registry.example.com/dvc-swarm-deploy
    newTag: '1'
configurations:
  - image-fields.yaml
resources:
  - stepactions/dvc-swarm-deploy.yaml
  - tasks/dvc-swarm-deploy.yaml
  - tasks/git-clone-dvc.yaml
  - tasks/kaniko-build-dvc.yaml
  - tasks/deploy-to-swarm.yaml
  - pipelines/model-serving-pipeline.yaml
  - pipelines/model-serving-report.yaml
  - triggers/service.yaml
  - triggers/listener.yaml
  - triggers/push.yaml
  - triggers/pull-request.yaml
  - triggers/rbac.yaml
