stages:
  prepare:
    cmd: python training/prepare.py
    deps:
      - training/prepare.py
    outs:
      - data/iris.csv
  train:
    cmd: python training/train.py
    deps:
      - training/train.py
      - data/iris.csv
    params:
      - train
    outs:
      - data/model.onnx
      - eval/confusion.csv:
          cache: false
      - eval/roc.csv:
          cache: false
    metrics:
      - eval/metrics.json:
          cache: false

# A release ships the artifacts of type "model", so the training set stays out of the image.
artifacts:
  iris-classifier:
    path: data/model.onnx
    type: model

plots:
  - eval/roc.csv:
      title: ROC, virginica against the rest
      x: fpr
      y: tpr
  - eval/confusion.csv:
      template: confusion
      x: actual
      y: predicted
