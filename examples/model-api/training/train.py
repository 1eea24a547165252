"""Trains the classifier, exports it as ONNX, and writes its metrics and plot data."""

import csv
import json
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import yaml
from skl2onnx import to_onnx
from sklearn import metrics
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import train_test_split


def write_csv(path: str, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with open(path, "w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def evaluate(model: LogisticRegression, features: np.ndarray, species: np.ndarray) -> None:
    predicted = model.predict(features)
    probabilities = model.predict_proba(features)
    scores = {
        "accuracy": metrics.accuracy_score(species, predicted),
        "roc_auc": metrics.roc_auc_score(species, probabilities, multi_class="ovr"),
        "log_loss": metrics.log_loss(species, probabilities),
    }
    rounded = {name: round(float(score), 5) for name, score in scores.items()}
    virginica = probabilities[:, list(model.classes_).index("virginica")]
    fpr, tpr, _ = metrics.roc_curve(species == "virginica", virginica)

    Path("eval").mkdir(exist_ok=True)
    Path("eval/metrics.json").write_text(json.dumps(rounded, indent=2) + "\n")
    write_csv("eval/roc.csv", ["fpr", "tpr"], zip(fpr.round(4), tpr.round(4)))
    write_csv("eval/confusion.csv", ["actual", "predicted"], zip(species, predicted))


def main() -> None:
    params = yaml.safe_load(Path("params.yaml").read_text())["train"]
    table = np.loadtxt("data/iris.csv", delimiter=",", skiprows=1, dtype=str)
    features, species = table[:, :-1].astype(np.float32), table[:, -1]
    train_x, test_x, train_y, test_y = train_test_split(
        features, species, test_size=params["test_size"], random_state=params["seed"]
    )

    model = LogisticRegression(C=params["C"], max_iter=1000).fit(train_x, train_y)
    # Without zipmap the probabilities are a plain tensor, which every ONNX runtime can return.
    onnx = to_onnx(model, train_x[:1], options={"zipmap": False})
    Path("data/model.onnx").write_bytes(onnx.SerializeToString())
    evaluate(model, test_x, test_y)


if __name__ == "__main__":
    main()
