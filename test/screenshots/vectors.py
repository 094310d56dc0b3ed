"""Writes Fashion-MNIST, and embeddings of Debian's package descriptions, into the folder that is named."""
import gzip
import json
import os
import subprocess
import sys

import numpy as np
from sklearn.decomposition import TruncatedSVD
from sklearn.feature_extraction.text import TfidfVectorizer

os.chdir(sys.argv[1])
CLASSES = "T-shirt,Trouser,Pullover,Dress,Coat,Sandal,Shirt,Sneaker,Bag,Ankle boot".split(",")
SECTIONS = {"fonts", "games", "mail", "math", "science", "sound", "video", "editors", "hamradio", "electronics"}


def fashion(kind, header):
    paths = [f"/usr/share/datasets/fashion-mnist/{part}-{kind}-ubyte.gz" for part in ("train", "t10k")]
    return b"".join(gzip.open(path).read()[header:] for path in paths)


pixels, digits = fashion("images-idx3", 16), [str(value) for value in range(256)]
with open("fashion.csv", "w") as out:
    print("label", *(f"pixel{j + 1}" for j in range(784)), sep=",", file=out)
    for i, label in enumerate(fashion("labels-idx1", 8)):
        print(CLASSES[label], ",".join(map(digits.__getitem__, pixels[784 * i : 784 * (i + 1)])), sep=",", file=out)

records = subprocess.check_output(["apt-cache", "dumpavail"], text=True).strip().split("\n\n")
fields = [dict(line.split(": ", 1) for line in record.split("\n") if ": " in line) for record in records]
packages = [package for package in fields if package.get("Section") in SECTIONS]
words = TfidfVectorizer(stop_words="english", min_df=3).fit_transform(package["Description"] for package in packages)
with open("texts.jsonl", "w") as out:
    for package, vector in zip(packages, TruncatedSVD(96, random_state=1).fit_transform(words)):
        if np.linalg.norm(vector) > 0.2:
            row = {"name": package["Package"], "text": package["Description"], "section": package["Section"]}
            print(json.dumps({**row, "embedding": vector.round(5).tolist()}), file=out)
