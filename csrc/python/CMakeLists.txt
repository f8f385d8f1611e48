# The distribution cuelift-solver: cuelift's own bindings under another name.
cmake_minimum_required(VERSION 3.21)
project(cuelift_solver_python LANGUAGES CXX)

# An sdist holds a copy of the bindings; a clone has the originals.
find_path(bindings slots.pyx PATHS ${PROJECT_SOURCE_DIR}/bindings ${PROJECT_SOURCE_DIR}/../../src/cuelift/assignment
  NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH NO_CACHE)
if(NOT bindings)
  message(FATAL_ERROR "src/cuelift/assignment is missing: build csrc from a whole clone, or from its sdist.")
endif()

add_subdirectory(.. library)
include(modules.cmake)
add_solver_modules(${bindings} cuelift_solver._assignment)
file(GLOB python_files ${bindings}/*.py ${bindings}/*.pyi)
install(FILES ${python_files} DESTINATION cuelift_solver/_assignment)
