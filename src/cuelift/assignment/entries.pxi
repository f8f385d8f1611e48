# What cuelift.numba needs to call the solver from machine code.

cdef extern from "entries.hpp":
    size_t SOLVE_ADDRESS "reinterpret_cast<size_t>(&entries::solve)"
    size_t MATCH_ADDRESS "reinterpret_cast<size_t>(&entries::match)"
    const char* LAST_REFUSAL "entries::last_refusal"


ENTRY_POINTS = {"cuelift_solve": SOLVE_ADDRESS, "cuelift_match": MATCH_ADDRESS}


def last_refusal():
    """Why an entry point last refused its input on this thread."""
    return LAST_REFUSAL.decode()
