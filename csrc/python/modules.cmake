# Builds the solver's Python modules from the Cython sources in `bindings`, and installs them in `package`.
# The distributions cuelift and cuelift-solver both use this.
function(add_solver_modules bindings package)
  find_package(Python REQUIRED COMPONENTS Interpreter Development.Module NumPy)
  file(GLOB included ${bindings}/*.pxi)
  string(REPLACE . / folder ${package})
  foreach(module slots dropins linking)
    add_custom_command(
      OUTPUT ${module}.cpp
      COMMAND Python::Interpreter -m cython --cplus -3 --module-name ${package}.${module}
              -X boundscheck=False,wraparound=False ${bindings}/${module}.pyx -o ${module}.cpp
      DEPENDS ${bindings}/${module}.pyx ${included}
      VERBATIM)
    python_add_library(${module} MODULE WITH_SOABI ${PROJECT_BINARY_DIR}/${module}.cpp)
    set_target_properties(${module} PROPERTIES CXX_VISIBILITY_PRESET hidden)
    target_compile_definitions(${module} PRIVATE NPY_NO_DEPRECATED_API=NPY_1_7_API_VERSION)
    target_include_directories(${module} PRIVATE ${bindings})
    target_link_libraries(${module} PRIVATE cuelift::solver Python::NumPy)
    install(TARGETS ${module} DESTINATION ${folder})
  endforeach()
endfunction()
