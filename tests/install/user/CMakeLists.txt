# Someone else's project, whose build runs an installed Covey.
cmake_minimum_required(VERSION 3.22)
project(user LANGUAGES CXX)

find_package(covey 0.1 REQUIRED)

add_custom_target(solution ALL COMMAND covey::covey solve --quiet --out solution)

# One program for each release, which uses all that its headers had and is never edited.
add_executable(released_179ed44 released_179ed44.cc)
set_target_properties(released_179ed44 PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_link_libraries(released_179ed44 PRIVATE covey::library)
