apiVersion: triggers.tekton.dev/v1beta1
kind: EventListener
metadata:
  name: model-serving
spec:
  serviceAccountName: model-serving-listener
  triggers:
    - name: push
      interceptors:
        - ref:
            name: github
          params:
            - name: secretRef
              value:
                secretName: model-serving-webhook
                secretKey: secret
            - name: eventTypes
              value: [push]
        - ref:
            name: cel
          params:
            - name: filter
              value: body.ref == 'refs/heads/' + body.repository.default_branch && !body.deleted
      bindings:
        - ref: model-serving-service
        - ref: model-serving-push
      template:
        ref: model-serving-push
    - name: pull-request
      interceptors:
        - ref:
            name: github
          params:
            - name: secretRef
              value:
                secretName: model-serving-webhook
                secretKey: secret
            - name: eventTypes
              value: [pull_request]
        - ref:
            name: cel
          params:
            # A fork starts nothing: its DVC config could send the secrets anywhere.
            - name: filter
              value: >-
                body.action in ['opened', 'reopened', 'synchronize'] &&
                body.pull_request.head.repo.full_name == body.repository.full_name
      bindings:
        - ref: model-serving-service
        - ref: model-serving-pull-request
      template:
        ref: model-serving-pull-request
