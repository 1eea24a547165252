"""Writes Fisher's iris data set, which ships with scikit-learn, as a CSV file."""

import csv
from pathlib import Path

from sklearn.datasets import load_iris


def main() -> None:
    iris = load_iris()
    Path("data").mkdir(exist_ok=True)
    with open("data/iris.csv", "w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*iris.feature_names, "species"])
        for features, target in zip(iris.data, iris.target):
            writer.writerow([*features, iris.target_names[target]])


if __name__ == "__main__":
    main()
