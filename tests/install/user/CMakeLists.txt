# Someone else's project, whose build runs an installed Covey.
cmake_minimum_required(VERSION 3.22)
project(user LANGUAGES CXX)

find_package(covey 0.1 REQUIRED)

add_custom_target(solution ALL COMMAND covey::covey solve --quiet --out solution)
