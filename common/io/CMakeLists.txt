covey_library(io
  SOURCES atomic_file.cc edges_csv.cc g2o_reader.cc g2o_writer.cc line_reader.cc line_writer.cc
          pose_text.cc text.cc trajectory_file.cc tum.cc
  PUBLIC covey_graph
  PRIVATE Boost::headers)
