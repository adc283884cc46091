"""Finds the packages and builds the kernel. Without a C++ compiler the install goes on, with the Python engines."""

import os
import sys
from pathlib import Path

from setuptools import Extension, setup

KERNEL = Path("rewrite/kernel")
LAYERS = ("grammar", "rewrite", "solver", "rules")  # installed inside qhaar
FLAGS = ["/O2", "/std:c++17"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++17", "-Wall", "-Wextra"]
# CI adds -Werror and the sanitizers here. These come last, and so override the flags above, which CXXFLAGS cannot.
EXTRA_FLAGS = os.environ.get("QHAAR_KERNEL_FLAGS", "").split()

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
            extra_compile_args=FLAGS + EXTRA_FLAGS,
            extra_link_args=EXTRA_FLAGS,
            language="c++",
            optional=not EXTRA_FLAGS,  # whoever gives flags wants the kernel, or else the error
        )
        for source in sorted(KERNEL.glob("*/module.cpp"))
    ],
)
