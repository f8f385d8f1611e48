# The Python extension modules. C++ users build csrc/ instead.
cmake_minimum_required(VERSION 3.21)
project(cuelift LANGUAGES CXX)

add_subdirectory(csrc)
include(csrc/python/modules.cmake)
add_solver_modules(${PROJECT_SOURCE_DIR}/src/cuelift/assignment cuelift.assignment)
