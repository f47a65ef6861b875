covey_library(scene SOURCES generate.cc lens.cc residuals.cc scene.cc shares.cc PUBLIC covey_graph)
