find_package(Ceres 2.1 REQUIRED)

add_executable(ceres_peer ceres_peer.cc chordal_start.cc)
target_link_libraries(ceres_peer PRIVATE covey_io Ceres::ceres CHOLMOD)
# Automatic differentiation leans on inlining, and Ceres's users build it so.
target_compile_options(ceres_peer PRIVATE $<$<CONFIG:Release>:-O3>)

add_executable(block_update block_update.cc)
target_link_libraries(block_update PRIVATE covey_agent covey_deploy covey_io)
