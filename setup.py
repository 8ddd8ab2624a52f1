"""Declares the compiled extensions; everything else is in pyproject.toml."""

import os
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

SANITIZE = os.environ.get("NETDESIGN_SANITIZE") == "1"
CHECKS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=undefined", "-fno-wrapv"]
COMPILE = ["-O1", "-g", *CHECKS] if SANITIZE else ["-O3", "-g0"]
AVX2 = ["-mavx2"] if sysconfig.get_platform().endswith("x86_64") else []
HEADERS = sorted(str(path) for path in Path("zdd_core").rglob("*.h"))

extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["zdd_core/runtime"],
        depends=HEADERS,
        extra_compile_args=[*COMPILE, "-pthread", *(AVX2 if source.stem.endswith("_avx2") else [])],
        extra_link_args=["-pthread", *(CHECKS if SANITIZE else [])],
    )
    for source in sorted(Path("zdd_core").rglob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        extensions,
        build_dir="build/checked" if SANITIZE else "build/cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": SANITIZE,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "binding": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
