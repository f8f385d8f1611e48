# The solver alone, free of Python: build this folder, or add_subdirectory() it, and link cuelift::solver.
cmake_minimum_required(VERSION 3.21)
project(cuelift_solver VERSION 0.1.0 LANGUAGES CXX)

option(CUELIFT_TESTS "Build the solver's tests and fuzzer" OFF)
option(CUELIFT_INSTALL "Install the library, its header and its CMake package" ${PROJECT_IS_TOP_LEVEL})
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(CheckCXXSourceCompiles)
include(GNUInstallDirs)
find_package(Threads REQUIRED)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
if(NOT MSVC)
  # A parent project's -ffast-math would drop the infinities, and fused multiplies would round differently by processor.
  add_compile_options(-Wall -Wextra -fno-fast-math -ffp-contract=off)
endif()

add_library(cuelift_solver STATIC
  src/flow/batch.cpp src/flow/exact.cpp src/flow/single.cpp src/flow/workspace.cpp
  src/linking/link.cpp
  src/matching/geometry.cpp src/matching/match.cpp src/matching/sparse_solver.cpp
  src/simd/dispatch.cpp src/sparse_rows.cpp)
add_library(cuelift::solver ALIAS cuelift_solver)
set_target_properties(cuelift_solver PROPERTIES EXPORT_NAME solver)
target_compile_features(cuelift_solver PUBLIC cxx_std_17)
target_include_directories(cuelift_solver PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(cuelift_solver PRIVATE Threads::Threads)

if(NOT MSVC)
  # -O3 would unroll the 35-word arithmetic at every use, which triples the build time.
  set_source_files_properties(src/flow/exact.cpp src/linking/link.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)
endif()

# Only these objects get instruction-set flags; dispatch.cpp calls one after asking the processor.
function(add_kernels name)
  string(TOUPPER ${name} macro)
  add_library(cuelift_${name} OBJECT src/simd/kernels.cpp)
  target_compile_features(cuelift_${name} PRIVATE cxx_std_17)
  target_include_directories(cuelift_${name} PRIVATE include)
  target_compile_options(cuelift_${name} PRIVATE ${ARGN})
  target_compile_definitions(cuelift_${name} PRIVATE
    CUELIFT_${macro} CUELIFT_KERNELS=${name}_kernels CUELIFT_KERNELS_NAME="${name}")
  target_sources(cuelift_solver PRIVATE $<TARGET_OBJECTS:cuelift_${name}>)
  target_compile_definitions(cuelift_solver PRIVATE CUELIFT_HAS_${macro})
endfunction()

# The compiler is asked, not the host, so that cross builds and universal macOS builds get what they can run.
check_cxx_source_compiles("#if !defined(__x86_64__) && !defined(_M_X64)\n#error\n#endif\nint main() {}" CUELIFT_X86_64)
check_cxx_source_compiles("#if !defined(__aarch64__)\n#error\n#endif\nint main() {}" CUELIFT_ARM64)
add_kernels(portable)
if(CUELIFT_X86_64 AND MSVC)
  add_kernels(avx2 /arch:AVX2)
  add_kernels(avx512 /arch:AVX512)
elseif(CUELIFT_X86_64)
  add_kernels(avx2 -mavx2 -mbmi -mpopcnt)
  # GCC 12 warns about the deliberately undefined registers inside its own AVX-512 header.
  add_kernels(avx512 -mavx512f -mavx512dq -mbmi -mpopcnt
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized$<SEMICOLON>-Wno-maybe-uninitialized>")
elseif(CUELIFT_ARM64)
  add_kernels(neon)
endif()

if(CUELIFT_INSTALL)
  include(CMakePackageConfigHelpers)
  set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/cuelift)
  write_basic_package_version_file(cuelift-config-version.cmake COMPATIBILITY SameMinorVersion)
  install(TARGETS cuelift_solver EXPORT cuelift-targets)
  install(DIRECTORY include/ TYPE INCLUDE)
  install(EXPORT cuelift-targets NAMESPACE cuelift:: DESTINATION ${package_dir})
  install(FILES cuelift-config.cmake ${PROJECT_BINARY_DIR}/cuelift-config-version.cmake DESTINATION ${package_dir})
endif()

if(CUELIFT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
