"""Declares the compiled extensions; everything else is in pyproject.toml.

docs/development.md lists the environment variables that are read here.
"""

import os
import shutil
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import PlatformError

TARGET = os.environ.get("_PYTHON_HOST_PLATFORM") or sysconfig.get_platform()
WINDOWS = TARGET.startswith("win")
SANITIZE = os.environ.get("NETDESIGN_SANITIZE") == "1"
LEVEL = os.environ.get("NETDESIGN_OPTIMIZE", "1" if SANITIZE else "3")
# The stable ABI has had the buffer protocol since 3.11.
ABI3 = os.environ.get("NETDESIGN_ABI3") == "1" and sys.version_info >= (3, 11)

# Fused multiply-adds would round differently on ARM.
COMPILE = [f"-O{LEVEL}", "-g0", "-DNDEBUG", "-fwrapv", "-ffp-contract=off", "-pthread"]
LINK = ["-pthread"]
AVX2 = ["-mavx2"] if TARGET.endswith(("x86_64", "amd64")) else []
if WINDOWS:
    COMPILE += ["-DMS_WIN64="]  # older Pythons define it only for MSVC
    LINK += ["-static"]  # so that no DLL of MinGW's is needed
    AVX2 += ["-Wa,-muse-unaligned-vector-move"]  # gcc does not align Windows' stack to 32 bytes
if SANITIZE:
    LINK += ["-fsanitize=address,undefined"]
    COMPILE += ["-g1", "-fno-wrapv", LINK[-1], "-fno-sanitize-recover=undefined"]
if ABI3:
    COMPILE += ["-DPy_LIMITED_API=0x030B0000"]

NO_MSVC = """netdesign cannot be built with MSVC: it needs gcc's 128-bit integers and vectors.
Install a wheel of it, or install MinGW-w64 and build again with its gcc on the PATH.
With MSYS2, that is `pacman -S mingw-w64-ucrt-x86_64-gcc` and C:\\msys64\\ucrt64\\bin."""


class BuildEngine(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        if sys.platform == "win32" and self.compiler is None and shutil.which("gcc"):
            self.compiler = "mingw32"

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "msvc":
            raise PlatformError(NO_MSVC)
        super().build_extensions()

    def get_libraries(self, ext: Extension) -> list[str]:
        # For gcc, setuptools would name one version's DLL, even under the stable ABI.
        return ["python3"] if WINDOWS and ABI3 else super().get_libraries(ext)

    def get_ext_filename(self, fullname: str) -> str:
        name = super().get_ext_filename(fullname)
        return name.replace(".abi3.so", ".pyd") if WINDOWS else name  # when built on Linux


extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=["zdd_core/runtime"],
        depends=sorted(path.as_posix() for path in Path("zdd_core").rglob("*.h")),
        extra_compile_args=COMPILE + (AVX2 if source.stem.endswith("_avx2") else []),
        extra_link_args=LINK,
        py_limited_api=ABI3,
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
    cmdclass={"build_ext": BuildEngine},
    options={
        # A folder for each kind of build, or a wheel would take in another's modules.
        "build": {"build_base": f"build/O{LEVEL}{'-abi3' * ABI3}{'-checked' * SANITIZE}"},
        "build_ext": {"parallel": os.cpu_count()},
        "bdist_wheel": {"py_limited_api": "cp311"} if ABI3 else {},
    },
)
