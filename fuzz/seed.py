#!/usr/bin/env python3
"""Makes a first corpus and a dictionary for each target from piglit's shaders: seed.py PIGLIT_FOLDER OUTPUT_FOLDER."""

import collections
import random
import re
import sys
from pathlib import Path

SEEDS = 2500
LONGEST = 3000
STAGES = {".vert": "v", ".geom": "g", ".frag": "f"}
SECTION = re.compile(r"^\[(vertex|geometry|fragment) (shader|program)\]\n(.*?)(?=^\[|\Z)", re.M | re.S)
COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.S)
UNSUPPORTED = re.compile(r"#version (4|3[012]0)|GLSL >= 4|GLSL ES >= 3")


def inputs_in(path: Path) -> list[tuple[str, str]]:
    """Pairs of a target and an input for it."""
    text = path.read_text(errors="ignore")
    if UNSUPPORTED.search(text):
        return []
    if path.suffix in STAGES:
        return [("glsl", STAGES[path.suffix] + COMMENT.sub("", text))]
    if path.suffix != ".shader_test":
        return [("arb", "!!ARB" + text.partition("!!ARB")[2])] if "!!ARB" in text else []
    required = re.search(r"GLSL >= (\d)\.(\d\d)", text)
    version = f"#version {required[1]}{required[2]}\n" if required and "#version" not in text else ""
    sections = SECTION.findall(text)
    shaders = [stage[0] + version + COMMENT.sub("", body) for stage, kind, body in sections if kind == "shader"]
    return [("glsl", "\f".join(shaders))] + [("arb", body) for _, kind, body in sections if kind == "program"]


def main(piglit: Path, output: Path) -> None:
    found: dict[str, set[str]] = {"glsl": set(), "arb": set()}
    for path in piglit.rglob("*"):
        if path.suffix in [*STAGES, ".shader_test", ".txt", ".vpfp"]:
            for target, text in inputs_in(path):
                if 0 < len(text) <= LONGEST:
                    found[target].add(text)
    for target, texts in found.items():
        (output / target).mkdir(parents=True, exist_ok=True)
        chosen = random.Random(0).sample(sorted(texts), min(SEEDS, len(texts)))
        for number, text in enumerate(chosen):
            (output / target / str(number)).write_text(text)
        words = collections.Counter(word for text in chosen for word in set(re.findall(r"#?\w{2,40}", text, re.A)))
        extremes = ["2147483647", "4294967295", "65536", "1e39"]
        lines = [f'"{word}"\n' for word in [word for word, _ in words.most_common(800)] + extremes]
        (output / f"{target}.dict").write_text("".join(lines))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
