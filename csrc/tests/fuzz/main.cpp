// Checks the solver on seeded random problems. Usage: fuzz FIRST_SEED COUNT
#include <cstdio>

#include "cases.hpp"

int main(int argc, char** argv) {
    if (argc != 3) {
        std::fprintf(stderr, "usage: fuzz FIRST_SEED COUNT\n");
        return 2;
    }
    const unsigned long long first = std::stoull(argv[1]), count = std::stoull(argv[2]);
    for (unsigned long long seed = first; seed < first + count; ++seed) {
        try {
            Dice dice(seed);
            for (const auto fuzz : {fuzz_slots, fuzz_matching, fuzz_geometry, fuzz_linking}) fuzz(dice);
        } catch (const std::exception& error) {
            std::fprintf(stderr, "seed %llu: %s\n", seed, error.what());
            return 1;
        }
    }
    std::printf("%llu seeds passed on %s\n", count, instruction_set());
    return 0;
}
