covey_library(mesh
  SOURCES anchors.cc control_graph.cc deform.cc keyframes.cc passes.cc ply.cc ply_cursor.cc
          ply_header.cc ply_scalar.cc point_index.cc rigidity.cc skin.cc stamps.cc
  PUBLIC covey_io)
