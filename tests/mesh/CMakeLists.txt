covey_test(mesh SOURCES deform_test.cc keyframes_test.cc ply_test.cc LINK covey_mesh)
