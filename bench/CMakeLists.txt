find_package(Ceres 2.1 REQUIRED)

add_executable(ceres_peer ceres_peer.cc chordal_start.cc)
target_link_libraries(ceres_peer PRIVATE covey_io Ceres::ceres CHOLMOD)
add_executable(ceres_bundle ceres_bundle.cc)
target_link_libraries(ceres_bundle PRIVATE covey_scene_io Ceres::ceres)
# Automatic differentiation leans on inlining, and Ceres's users build it so.
foreach(peer ceres_peer ceres_bundle)
  target_compile_options(${peer} PRIVATE $<$<CONFIG:Release>:-O3>)
endforeach()

add_executable(block_update block_update.cc)
target_link_libraries(block_update PRIVATE covey_agent covey_runtime covey_io)
add_executable(sparsify sparsify.cc)
target_link_libraries(sparsify PRIVATE covey_linalg)
