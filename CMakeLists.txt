# The Python extension modules. C++ users build csrc/ instead.
cmake_minimum_required(VERSION 3.21)
project(cuelift LANGUAGES CXX)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module NumPy)
add_subdirectory(csrc)

set(bindings ${PROJECT_SOURCE_DIR}/src/cuelift/assignment)
foreach(module slots dropins)
  add_custom_command(
    OUTPUT ${module}.cpp
    COMMAND Python::Interpreter -m cython --cplus -3 --module-name cuelift.assignment.${module}
            -X boundscheck=False,wraparound=False ${bindings}/${module}.pyx -o ${module}.cpp
    DEPENDS ${bindings}/${module}.pyx ${bindings}/native.pxi ${bindings}/arguments.pxi ${bindings}/entries.pxi
    VERBATIM)
  python_add_library(${module} MODULE WITH_SOABI ${PROJECT_BINARY_DIR}/${module}.cpp)
  set_target_properties(${module} PROPERTIES CXX_VISIBILITY_PRESET hidden)
  target_compile_definitions(${module} PRIVATE NPY_NO_DEPRECATED_API=NPY_1_7_API_VERSION)
  target_include_directories(${module} PRIVATE ${bindings})
  target_link_libraries(${module} PRIVATE cuelift::solver Python::NumPy)
  install(TARGETS ${module} DESTINATION cuelift/assignment)
endforeach()
