"""Builds the rewriting kernel. Without a C++ compiler the install goes on, and qhaar uses its Python engine."""

import sys
from glob import glob

from setuptools import Extension, setup

setup(
    ext_modules=[
        Extension(
            "qhaar.rewrite._kernel",
            sources=["rewrite/kernel/module.cpp"],
            depends=sorted(glob("rewrite/kernel/*.hpp")),
            extra_compile_args=["/O2", "/std:c++17"] if sys.platform == "win32" else ["-O3", "-g0", "-std=c++17"],
            language="c++",
            optional=True,
        )
    ]
)
