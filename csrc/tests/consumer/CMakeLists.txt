# What a C++ tracker's build looks like, with the solver installed somewhere on CMAKE_PREFIX_PATH.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

find_package(cuelift 0.1 REQUIRED)
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE cuelift::solver)
