// setup.py puts this before each core that MSVC compiles for AVX2. Before Visual Studio 2022, it
// would fuse multiplications with additions, which round differently, and no flag stops only that.
#pragma once

#pragma fp_contract(off)
