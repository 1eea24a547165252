# What the webhooks release. The repository is named here, so no event can choose another.
# Triggers pastes the values into JSON, so keep each to one line.
apiVersion: triggers.tekton.dev/v1beta1
kind: TriggerBinding
metadata:
  name: model-serving-service
spec:
  params:
    - name: repoUrl
      value: https://github.com/acme/model-api.git
    - name: dvcFilePath
      value: data/model.onnx
    - name: imageUrl
      value: registry.example.com/model-api
    - name: serviceName
      value: model-api
    - name: swarmHost
      value: ssh://deploy@swarm.example.com
