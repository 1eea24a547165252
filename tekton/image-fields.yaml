# Tells kustomize where Tekton's resources name an image.
images:
  - kind: Task
    path: spec/steps/image
  - kind: StepAction
    path: spec/image
