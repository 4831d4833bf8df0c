"""The compiled kernels. They trust their arguments: the methods check them first.

Windows has a second build of them in avx2/, which takes their names if the CPU can run it. No
module holds code for both kinds of CPU, so the linker cannot give one the other's functions.
"""

import os
import sys

if sys.platform == "win32" and not os.environ.get("TEXCORE_NO_AVX2"):
    from texcore._kernels.cpu import runs_avx2_build

    if runs_avx2_build():
        __path__.insert(0, os.path.join(os.path.dirname(__file__), "avx2"))
