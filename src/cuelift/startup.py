"""Settings for the processes that CueLift owns: the command and its workers."""

import gc
import os

# Each library reads its variable when it is first imported.
_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "OPENCV_FOR_THREADS_NUM",
)
_COLLECT_AFTER_OBJECTS = 200_000


def quicken() -> None:
    """Keep libraries from starting threads, since parallelism comes from processes, and collect garbage seldom.

    Importing Numba makes several hundred thousand lasting objects, which the collector would walk again and again.
    """
    for name in _THREAD_COUNTS:
        os.environ.setdefault(name, "1")
    # Arrow's own allocator would take tens of megabytes more, while those of the decoded pictures lie free.
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    gc.set_threshold(_COLLECT_AFTER_OBJECTS)
