# Builds the examples against an installed panscope:  cmake -B build && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(panscope_examples C)
find_package(panscope 1 REQUIRED)

foreach(example gains stream own_method)
  add_executable(${example} ${example}.c)
  target_link_libraries(${example} PRIVATE panscope::panscope m)
endforeach()
