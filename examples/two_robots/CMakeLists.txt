cmake_minimum_required(VERSION 3.22)
project(two_robots LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

find_package(covey 0.1 REQUIRED)

add_executable(two_robots two_robots.cc)
target_link_libraries(two_robots PRIVATE covey::library)
