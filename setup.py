"""Finds the packages and builds the kernel. Without a C++ compiler the install goes on, with the Python engines."""

import os
import sys
from pathlib import Path

from setuptools import Extension, setup

KERNEL = Path("rewrite/kernel")
LAYERS = ("grammar", "rewrite", "solver", "rules")  # installed inside qhaar

setup(
    packages=[
        ".".join(("qhaar",) * (top in LAYERS) + file.parent.parts)
        for top in ("qhaar", *LAYERS)
        for file in sorted(Path(top).rglob("__init__.py"))
    ],
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
    ext_modules=[
        Extension(
            f"qhaar.rewrite.kernel._{source.parent.name}",
            sources=[source.as_posix()],
            depends=sorted(header.as_posix() for header in KERNEL.rglob("*.hpp")),
            extra_compile_args=["/O2", "/std:c++17"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++17"],
            language="c++",
            optional=True,
        )
        for source in sorted(KERNEL.glob("*/module.cpp"))
    ],
)
